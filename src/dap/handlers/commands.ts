import type { Handlers } from '../handler';

export const commandHandlers = {} satisfies Handlers;
