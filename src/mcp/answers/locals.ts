// A stop's variables, with what a step has changed.
import { isJdkClass } from '../../java/descriptors';
import type { Variable } from '../../session/results';
import type { Program } from '../programs/program';
import type { ChosenFrame } from './frames';
import { childrenOf, listing, type Listed } from './values';

/** A preview has only an object's first fields, so those of so many variables are read too. */
const MOST_OPENED = 8;
const LONGEST_OLD_VALUE = 50;

async function fieldsOf(locals: readonly Variable[], signal: AbortSignal): Promise<Listed[]> {
  const objects = locals.filter(
    ({ children, type }) => children && children.indexed === undefined && type && !isJdkClass(type),
  );
  const fields = objects.slice(0, MOST_OPENED).map(async ({ name: owner, children }) => {
    const rows = children ? (await childrenOf(children, 0, signal)).rows : [];
    return rows.map(({ name, text }) => ({ name: `${owner}.${name}`, text }));
  });
  return (await Promise.all(fields)).flat();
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
  const fields = await fieldsOf(locals, signal);
  const before = exchange(program, thread, chosen, [...locals, ...fields], isStep);
  const noted = ({ name, text }: Listed): Listed => {
    const old = before?.get(name);
    if (!before || old === text) return { name, text };
    const change = old === undefined ? 'new' : old.length > LONGEST_OLD_VALUE ? 'changed' : `changed from ${old}`;
    return { name, text, note: `  (${change})` };
  };
  const all = [
    ...locals.map(noted),
    ...fields
      .filter(({ name }) => before?.has(name))
      .map(noted)
      .filter(({ note }) => note),
  ];
  if (all.length === 0) return [];
  const rows = [...all.filter(({ note }) => note), ...all.filter(({ note }) => !note)];
  const { lines, count, isCut } = listing(rows, room - 80);
  const hint =
    count < rows.length ? `… ${rows.length - count} more: variables` : isCut && '… marks a cut: evaluate gives more';
  return [`${scope.name}:`, ...lines, ...(hint ? [`  ${hint}`] : [])];
}
