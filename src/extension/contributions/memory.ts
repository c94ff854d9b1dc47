import type { Contribution } from './contribution';

export const memory = {} satisfies Contribution;
