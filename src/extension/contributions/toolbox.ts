import type { Contribution } from './contribution';

export const toolbox = {} satisfies Contribution;
