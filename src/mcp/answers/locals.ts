// A stop's variables, with what a step has changed.
import { isJdkClass } from '../../java/descriptors';
import type { Variable } from '../../session/results';
import type { Program } from '../programs/program';
import type { ChosenFrame } from './frames';
import { childrenOf, CUT_HINT, listing, type Listed } from './values';

/** A preview has only the first fields or elements, so those of so many variables are read too. */
const MOST_OPENED = 8;
/** To move one element moves all that follow it. */
const MOST_CHANGES = 5;
const LONGEST_OLD_VALUE = 50;

/** The fields of each of the program's own objects, and the first elements of each long array, collection or map. */
function partsOf(locals: readonly Variable[], signal: AbortSignal): Promise<Listed[][]> {
  const opened = locals.filter(({ children, type, text }) =>
    children?.indexed === undefined ? children && type && !isJdkClass(type) : text.includes('…'),
  );
  const parts = opened.slice(0, MOST_OPENED).map(async ({ name: owner, children }) => {
    const rows = children ? (await childrenOf(children, 0, signal)).rows : [];
    return rows.map(({ name, text }) => ({ name: `${owner}${name.startsWith('[') ? '' : '.'}${name}`, text }));
  });
  return Promise.all(parts);
}

/** Notes what is shown now, and gives what was shown of the same frame at an earlier step. */
function exchange(
  { shownFrames }: Program,
  thread: number,
  { stack, index, row: { name } }: ChosenFrame,
  rows: readonly Listed[],
  isStep: boolean,
): ReadonlyMap<string, string> | undefined {
  const height = stack.total - index;
  const earlier = isStep ? (shownFrames.get(thread) ?? []) : [];
  const values = new Map(rows.map((row) => [row.name, row.text]));
  if (!isStep) shownFrames.clear();
  shownFrames.set(thread, [...earlier.filter((each) => each.height < height), { name, height, values }]);
  return earlier.find((each) => each.height === height && each.name === name)?.values;
}

export async function localLines(
  program: Program,
  thread: number,
  chosen: ChosenFrame,
  { room, isStep, signal }: { room: number; isStep: boolean; signal: AbortSignal },
): Promise<string[]> {
  const [scope] = await chosen.row.frame.scopes();
  if (!scope) return [];
  // The answer has the exception in full already.
  const locals = (await scope.children.variables({}, { signal })).filter(
    ({ expression }) => expression !== '$exception',
  );
  const parts = await partsOf(locals, signal);
  const before = exchange(program, thread, chosen, [...locals, ...parts.flat()], isStep);
  const noted = ({ name, text }: Listed): Listed => {
    const old = before?.get(name);
    if (!before || old === text) return { name, text };
    const change = old === undefined ? 'new' : old.length > LONGEST_OLD_VALUE ? 'changed' : `changed from ${old}`;
    return { name, text, note: `  (${change})` };
  };
  const changesIn = (rows: readonly Listed[]): Listed[] => {
    const changed = rows.filter(({ name, text }) => (before?.get(name) ?? text) !== text).map(noted);
    const more = changed.length - MOST_CHANGES;
    return more > 0
      ? [...changed.slice(0, MOST_CHANGES), { name: `… and ${more} more`, text: '', note: ' changed' }]
      : changed;
  };
  const all = [...locals.map(noted), ...parts.flatMap(changesIn)];
  if (all.length === 0) return [];
  const rows = [...all.filter(({ note }) => note), ...all.filter(({ note }) => !note)];
  const { lines, count, isCut } = listing(rows, room - 80);
  const hint = count < rows.length ? `… ${rows.length - count} more: variables` : isCut && CUT_HINT;
  return [`${scope.name}:`, ...lines, ...(hint ? [`  ${hint}`] : [])];
}
