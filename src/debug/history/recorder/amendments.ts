// Tells the recording what the debugger itself changes, which no hook sees.
import { ifGone } from '../../../jdwp/errors';
import { asObject, isPrimitive, NULL, reference, type Reference, type Value } from '../../../jdwp/values';
import type { Frame, HeldThread } from '../../../vm/threads/frame';
import type { Witness } from '../../../vm/witness';
import type { FieldInfo, MethodInfo } from '../../../vm/types/typeMirror';
import { bitsOf } from './data';
import type { Runtime } from './runtime';

const CLASS = 'reading.Amendments';
const READS =
  /^(get(?!And|Chars|Bytes)|is|has|contains|to[A-Z]|(last)?[iI]ndexOf|peek|size|length|charAt|sub|stream|iterator|keySet|values|entrySet|equals|deep|copyOf|valueOf|of$|binarySearch)/;
const CONTAINERS = /^Ljava\/(util\/|lang\/(StringBu|AbstractStringBuilder|Appendable))/;

export class Amendments implements Witness<Frame> {
  /** A value there is known only between two recorded writes that agree. */
  private readonly touched = new Set<string>();
  /** Which of them is not known, since a change may go through a view. */
  hasTouchedContainers = false;

  constructor(private readonly runtime: Runtime) {}

  /** The JVM's frames, and for each recorded depth from 1 on the one that has it. */
  async framesOf(thread: HeldThread): Promise<{ all: Frame[]; recorded: (Frame | undefined)[] }> {
    const [{ answer: running }, all] = await Promise.all([
      this.runtime.ask<string[]>(CLASS, 'running', [reference(thread.id, 't')]),
      thread.frames(),
    ]);
    const classNames = new Set(running);
    const described = all.map(async (frame) => {
      const { method, location } = frame;
      const className = await method.holder.name().catch(ifGone);
      if (!classNames.has(className ?? '')) return [];
      // One that is paused at its very start has yet to say so.
      const isInside = method.isObsolete || location.index >= ((await method.recorded())?.sites[0] ?? Infinity);
      return isInside ? [{ frame, className }] : [];
    });
    const candidates = (await Promise.all(described)).flat();
    let next = 0;
    const recorded = running.toReversed().map((className) => {
      const found = candidates.findIndex((each, at) => at >= next && each.className === className);
      next = Math.max(next, found + 1);
      return candidates[found]?.frame;
    });
    return { all, recorded: [undefined, ...recorded.reverse()] };
  }

  async stored(frame: Frame, slot: number, value: Value): Promise<void> {
    const depth = (await this.framesOf(frame.thread)).recorded.findIndex((each) => each?.depth === frame.depth);
    if (depth < 0) return;
    const datum = isPrimitive(value)
      ? ([false, { tag: 'J', value: bitsOf(value) }, NULL] as const)
      : ([true, { tag: 'J', value: 0n }, value] as const);
    await this.runtime.ask(CLASS, 'stored', [reference(frame.thread.id, 't'), depth, slot, ...datum]);
  }

  async popping(frame: Frame): Promise<() => Promise<unknown>> {
    const depth = (await this.framesOf(frame.thread)).recorded.findIndex((each) => each && each.depth <= frame.depth);
    return async () => depth > 0 && this.runtime.ask(CLASS, 'popped', [reference(frame.thread.id, 't'), depth - 1]);
  }

  wrote(holder: Reference | undefined, place: FieldInfo | 'elements'): void {
    this.touched.add(keyOf(holder, place));
  }

  handed(values: readonly Value[], method?: MethodInfo): void {
    const owner = method?.owner.knownSignature ?? 'Ljava/util/';
    if (method && (READS.test(method.name) || !/^L(java|kotlin)\//.test(owner))) return;
    this.hasTouchedContainers ||= CONTAINERS.test(owner) || owner.startsWith('Lkotlin/');
    for (const value of values) if (value.tag === '[') this.wrote(asObject(value), 'elements');
  }

  hasTouched(holder: Reference | undefined, place: FieldInfo | 'elements'): boolean {
    return this.touched.has(keyOf(holder, place));
  }
}

function keyOf(holder: Reference | undefined, place: FieldInfo | 'elements'): string {
  return place === 'elements' ? `${holder?.value}` : `${holder?.value ?? place.owner.id} ${place.name}`;
}
