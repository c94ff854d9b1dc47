import type { Handlers } from '../handler';

export const projectHandlers = {} satisfies Handlers;
