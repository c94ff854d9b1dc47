// Programs that are launched with `record`, and moves through their past.
import assert from 'node:assert/strict';
import { folderWith } from './files';
import { launchFile, QUICK_START, valuesOf } from './session';

export const MARKED = / \((present value|partly present values)\)$/;

/** Launches Main.java, and waits for its stop at `@end` unless `breakAt` is given. */
export async function recorded(jdk, source, options = {}) {
  const folder = folderWith({ 'Main.java': source });
  const config = { record: true, breakAt: 'end', vmArgs: QUICK_START, ...options };
  const session = await launchFile(jdk, folder, 'Main.java', config);
  if (!options.breakAt) await session.expectStop('end');
  return session;
}

/** Sets this as the only breakpoint, and goes back to it. */
export async function backTo(session, place, locals) {
  await session.breakAt(place);
  return session.step('reverseContinue', place.marker ?? place, locals);
}

/** `path` is the names that lead to a row from Locals. */
export async function lastWrite(session, path, marker) {
  const { variablesReference } = await session.variable(...path.slice(0, -1));
  await session.request('lastWrite', { variable: { variablesReference, name: path.at(-1) } });
  return session.expectStop(marker);
}

export async function toPresent(session) {
  await session.request('returnToPresent');
  return session.nextStop();
}

/** Compares previews, without the ids of objects. */
export async function assertLocals(session, expected) {
  const actual = valuesOf(await session.locals());
  const picked = Object.keys(expected).map((name) => [name, actual[name]?.replace(/@\d+/g, '')]);
  assert.deepEqual(Object.fromEntries(picked), expected);
}
