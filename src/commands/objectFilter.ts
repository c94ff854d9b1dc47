import { setMaxListeners } from 'node:events';
import { Snippet } from '../eval/snippet';
import { isJdwpError } from '../jdwp/errors';
import type { Reference } from '../jdwp/values';
import { UserError } from '../util/errors';
import { PinSet } from '../vm/heap/pins';
import type { TypeMirror } from '../vm/types/typeMirror';
import { positionOf } from './arguments';
import type { Host } from './host';
import { marksOf } from './marks';

const FILTERED_AT_ONCE = 200;

/** An object at which the filter fails does not match. If it fails at all of the first ones, it is the filter's fault. */
export async function filtered(
  host: Host,
  objects: readonly Reference[],
  filter: string,
): Promise<{ matching: Reference[]; failures: Error[] }> {
  const test = await testFor(host, filter);
  const [matching, failures]: [Reference[], Error[]] = [[], []];
  const note = (error: Error): boolean => {
    if (!(error instanceof UserError) && !isJdwpError(error, 'INVALID_OBJECT')) throw error;
    failures.push(error);
    return false;
  };
  // In batches, so that a cancel takes effect soon and memory stays bounded.
  for (let start = 0; start < objects.length; start += FILTERED_AT_ONCE) {
    const batch = objects.slice(start, start + FILTERED_AT_ONCE);
    const verdicts = await Promise.all(batch.map((object) => test(object).catch(note)));
    if (start === 0 && failures[0] && failures.length === batch.length) throw failures[0];
    matching.push(...batch.filter((_, at) => verdicts[at]));
  }
  return { matching, failures };
}

/** Each object is `this` or `it`. Marks are in reach, and the frame's variables are not. */
async function testFor(host: Host, text: string): Promise<(self: Reference) => Promise<boolean>> {
  const { stop } = positionOf(host);
  const { vm, expressions } = host.debuggee;
  const marks = await marksOf(host);
  const mentionsIt = /(?<![.\w$])it\b/.test(text);
  const signal = AbortSignal.any([host.signal, stop.signal]);
  // Many objects are tested at once.
  setMaxListeners(0, signal);
  // A snippet keeps its checked tree, which is right for one class only.
  const snippets = new Map<TypeMirror, Snippet>();
  return async (self) => {
    const [type, frame] = await Promise.all([vm.types.of(self), stop.thread.frame(0)]);
    const snippet = snippets.get(type) ?? new Snippet(text);
    snippets.set(type, snippet);
    const pins = new PinSet(vm.pins);
    const values = mentionsIt ? [...marks, { name: 'it', value: self }] : marks;
    const { value } = await expressions
      .run(snippet, { frame, self, pins, signal, values, role: 'condition' })
      .finally(() => pins.release());
    return value === true;
  };
}
