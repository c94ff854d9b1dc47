import { classDescriptor } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import type { Reference, Value } from '../../jdwp/values';
import type { Mirrors } from '../../vm/mirrors';
import { Frame, type HeldThread } from '../../vm/threads/frame';
import { codeOf, type LocalVariable } from '../../vm/types/methodMirror';
import type { RecordedPlace } from '../hops/hop';

/** A row of the Call Stack that the JVM has no frame for. Expressions see its class, and calls run on the thread. */
export abstract class PastFrame extends Frame {
  override readonly variables = (): Promise<readonly LocalVariable[]> => Promise.resolve([]);
  override readonly thisObject = (): Promise<Reference | undefined> => Promise.resolve(undefined);
  /** Why it cannot be restarted or popped. */
  abstract readonly whyNotLive: string;

  constructor(
    thread: HeldThread,
    depth: number,
    location: Location,
    readonly place: RecordedPlace,
  ) {
    super(thread, depth, location);
  }

  override current(): Promise<Frame> {
    return Promise.resolve(this);
  }

  override isSameRow(other: Frame): boolean {
    return other instanceof PastFrame && other.place === this.place;
  }

  override liveVariables(): Promise<LocalVariable[]> {
    return Promise.resolve([]);
  }

  override allValues(): Promise<Map<number, Value | Error>> {
    return Promise.resolve(new Map<number, Value>());
  }

  override readNamed(): void {
    // The JVM has nothing to read.
  }
}

/** Where the line starts. Undefined if no loaded class has it. */
export async function locate({ types }: Mirrors, place: RecordedPlace): Promise<Location | undefined> {
  if (place.location) return place.location;
  const copies = await types.named(classDescriptor(place.className));
  const methods = await Promise.all(copies.map(async (type) => (await type.methods().catch(ifGone)) ?? []));
  const starts = methods
    .flat()
    .filter(({ name }) => name === place.methodName)
    .map(async (info) => {
      const mirror = codeOf(info);
      const start = (await mirror.lines()).find(({ line }) => line === place.line);
      return start && mirror.location(start.index);
    });
  return (await Promise.all(starts)).find(Boolean);
}

/** A place in a class that brings no names of its own into scope. */
export async function nowhere({ types }: Mirrors): Promise<Location> {
  return codeOf(await types.coreMethod('Object', '<init>', '()V')).location(0);
}
