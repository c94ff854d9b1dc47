// Finds the value that a path names, and runs no code for it.
import { OBJECT_ID } from '../../commands/arguments';
import { evaluate } from '../../session/operations/evaluation';
import type { Evaluated, FrameRef, Parent } from '../../session/results';
import type { SessionCall } from '../../session/session';
import { NotInHover, suggestions } from '../../eval/problem';
import { UserError } from '../../util/errors';

/** `.name`, `[3]`, or `.get(3)` as a row's own expression has it. */
const LAST_STEP = /^(.+?)(?:\.([\p{ID_Continue}$]+)|\[(\d+)\]|\.get\((\d+)\))$/su;

async function childOf(parent: Parent, name: string, signal: AbortSignal): Promise<Evaluated> {
  const { indexed } = parent;
  const start = Number(/^\[(\d+)\]$/.exec(name)?.[1]);
  const isElement = indexed !== undefined && start >= 0;
  if (isElement && start >= indexed) throw new UserError(`There is no ${name}, since the size is ${indexed}.`);
  const rows = await parent.variables(isElement ? { filter: 'indexed', start, count: 1 } : { filter: 'named' }, {
    signal,
  });
  const names = rows.filter(({ isLazy }) => !isLazy).map((row) => row.name);
  const found = isElement ? rows[0] : rows.find((row) => row.name === name && !row.isLazy);
  if (!found) throw new UserError(`There is no ${name} in it.${suggestions(name, names)}`);
  return found;
}

/** A map's `get` takes a key, and not the position of a row. */
async function isList(parent: Parent, signal: AbortSignal): Promise<boolean> {
  if (!parent.indexed) return false;
  const [first] = await parent.variables({ filter: 'indexed', start: 0, count: 1 }, { signal });
  return first !== undefined && !first.isVirtual;
}

/** Java cannot index a list or a map without a call, so such steps go by the rows that the value opens to. */
export async function valueAt(
  call: SessionCall,
  text: string,
  frame: () => Promise<FrameRef | undefined>,
): Promise<Evaluated> {
  if (OBJECT_ID.test(text)) {
    const dumped = await evaluate(call, { text: `:dump ${text}`, frame: undefined, purpose: 'console' });
    return { ...dumped, text: dumped.text.replace(` ${text} = `, '') };
  }
  const held = /^\S*@\d/.test(text) ? undefined : await frame();
  try {
    return await evaluate(call, { text, frame: held, purpose: 'hover' });
  } catch (failure) {
    const error =
      failure instanceof NotInHover ? new UserError(`variables does not ${failure.what}. Use evaluate.`) : failure;
    const [, head, field, index, argument] = LAST_STEP.exec(text) ?? [];
    if (!(error instanceof UserError) || head === undefined) throw error;
    const { children } = await valueAt(call, head, frame);
    if (!children || (argument !== undefined && !(await isList(children, call.signal)))) throw error;
    return childOf(children, field ?? `[${index ?? argument}]`, call.signal);
  }
}
