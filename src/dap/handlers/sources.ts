import type { Handlers } from '../handler';

export const sourceHandlers = {} satisfies Handlers;
