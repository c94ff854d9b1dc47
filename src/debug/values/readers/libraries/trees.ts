// Shares a number of nodes out among the branches of a tree, so that they can all be read at once.
import type { Showing } from '../family';

const MAX_BRANCHES = 10;

export interface Allowance {
  readonly nodes: number;
  readonly levels: number;
}

export function allowanceAt({ isOutermost, isOpen }: Showing): Allowance {
  if (isOutermost) return { nodes: 80, levels: 5 };
  return isOpen ? { nodes: 6, levels: 2 } : { nodes: 3, levels: 1 };
}

/** How many of a node's branches to show, and what each of them may take. */
export function shareOut({ nodes, levels }: Allowance, branches: number): { count: number; each: Allowance } {
  const count = levels > 0 ? Math.min(branches, nodes, MAX_BRANCHES) : 0;
  return { count, each: { nodes: Math.floor((nodes - count) / Math.max(count, 1)), levels: levels - 1 } };
}
