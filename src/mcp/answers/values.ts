// Lists of variables.
import type { Parent, Variable } from '../../session/results';
import { firstThatFit, oneLine, widthFor } from './room';

export const CUT_HINT = '… marks a cut: evaluate gives more';
const PAGE = 100;
const [LEAST_WIDTH, MOST_WIDTH] = [70, 300];

export interface Listed {
  readonly name: string;
  readonly text: string;
  /** It follows the value, and is never cut. */
  readonly note?: string;
}

export interface Listing {
  readonly lines: string[];
  /** How many of the rows fit. */
  readonly count: number;
  readonly isCut: boolean;
}

export function listing(rows: readonly Listed[], room: number, least = LEAST_WIDTH): Listing {
  const texts = rows.map(({ name, text }) => `  ${oneLine(name, 80)}${text && ` = ${text}`}`);
  const notes = rows.reduce((sum, { note = '' }) => sum + note.length, 0);
  const width = widthFor(
    texts.map(({ length }) => length),
    room - notes,
    least,
    MOST_WIDTH,
  );
  const lines = firstThatFit(
    texts.map((text, at) => oneLine(text, width) + (rows[at]?.note ?? '')),
    room,
  );
  return { lines, count: lines.length, isCut: texts.slice(0, lines.length).some(({ length }) => length > width) };
}

/** One page of what a value holds, and how much that is in all. What would run code to be shown is left out. */
export async function childrenOf(
  parent: Parent,
  start: number,
  signal: AbortSignal,
): Promise<{ rows: Variable[]; total: number }> {
  const { indexed } = parent;
  if (indexed !== undefined) {
    const count = Math.min(PAGE, indexed - start);
    return {
      rows: count > 0 ? await parent.variables({ filter: 'indexed', start, count }, { signal }) : [],
      total: indexed,
    };
  }
  const all = (await parent.variables({}, { signal })).filter(({ isLazy, name }) => !isLazy && name !== '[raw]');
  return { rows: all.slice(start, start + PAGE), total: all.length };
}

/** The preview of a record, a string or a collection has no id, by which a command could name it. */
function withId(row: Variable): Listed {
  return row.id && !new RegExp(`^\\S*${row.id}\\b`).test(row.text) ? { ...row, note: `  (${row.id})` } : row;
}

/** `more` says how to get the rows from an index on. */
export async function childLines(
  parent: Parent,
  { start = 0, room, signal, hasIds }: { hasIds?: boolean; start?: number; room: number; signal: AbortSignal },
  more: (next: number) => string,
): Promise<string[]> {
  const { rows, total } = await childrenOf(parent, start, signal);
  if (rows.length === 0) return [total > 0 ? `  (only ${total}, which count from 0)` : '  (nothing)'];
  const { lines, count, isCut } = listing(hasIds ? rows.map(withId) : rows, room - 200, 140);
  const next = start + count;
  return [
    ...lines,
    ...(next < total ? [`  … ${total - next} more: ${more(next)}`] : []),
    ...(isCut ? [`  ${CUT_HINT}`] : []),
  ];
}
