import type { Contribution } from './contribution';

export const sources = {} satisfies Contribution;
