import { UserError } from '../../util/errors';

/** The hits from `first` to `last` count, if their number is a multiple of `every`. */
export interface HitRange {
  readonly first: number;
  readonly last: number;
  readonly every: number;
}

const RANGES: Record<string, (number: number) => Partial<HitRange>> = {
  '': (number) => ({ first: number, last: number }),
  '=': (number) => ({ first: number, last: number }),
  '==': (number) => ({ first: number, last: number }),
  '>': (number) => ({ first: number + 1 }),
  '>=': (number) => ({ first: number }),
  '<': (number) => ({ last: number - 1 }),
  '<=': (number) => ({ last: number }),
  '%': (number) => ({ every: number }),
};

export function parseHitRange(text: string): HitRange {
  const [, operator = '', digits] = /^\s*([<>=%]*)\s*(\d+)\s*$/.exec(text) ?? [];
  const range = RANGES[operator];
  if (!range || !digits || (operator === '%' && Number(digits) === 0))
    throw new UserError(`The hit condition "${text}" is not understood. Write 5, ==5, >5, >=5 or %5.`);
  return { first: 0, last: Infinity, every: 1, ...range(Number(digits)) };
}

export function isInRange({ first, last, every }: HitRange, hits: number): boolean {
  return hits >= first && hits <= last && hits % every === 0;
}
