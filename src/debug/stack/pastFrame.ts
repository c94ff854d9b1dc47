import type { Level } from '../../java/classfile/kotlinVariables';
import { classDescriptor } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import type { Reference, Value } from '../../jdwp/values';
import { PromiseCache } from '../../util/async';
import type { Mirrors } from '../../vm/mirrors';
import { Frame, type HeldThread, type Inlined } from '../../vm/threads/frame';
import { callerRowsOf } from '../../vm/threads/levelFrames';
import { codeOf, type LocalVariable } from '../../vm/types/methodMirror';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { RecordedPlace } from '../hops/hop';

/** A row of the Call Stack that the JVM has no frame for. Expressions see its class, and calls run on the thread. */
export abstract class PastFrame extends Frame {
  override readonly variables = (): Promise<readonly LocalVariable[]> => Promise.resolve([]);
  override readonly thisObject = (): Promise<Reference | undefined> => Promise.resolve(undefined);
  override readonly levels = (): Promise<readonly Level<LocalVariable>[]> => Promise.resolve([]);
  override readonly inlined: Inlined | undefined = this.code?.inlined;
  /** Why it cannot be restarted or popped. */
  abstract readonly whyNotLive: string;
  /** Follows its name. */
  readonly note: string = '';

  /** `code` is a frame at the same instruction, if that has been found. It must not be asked for values. */
  constructor(
    thread: HeldThread,
    depth: number,
    readonly place: RecordedPlace,
    readonly code: Frame | undefined,
    nowhere: Location,
  ) {
    super(thread, depth, code?.location ?? nowhere);
  }

  override current(): Promise<Frame> {
    return Promise.resolve(this);
  }

  override isSameRow(other: Frame): boolean {
    return other instanceof PastFrame && other.place === this.place && other.inlined === this.inlined;
  }

  override liveVariables(): Promise<LocalVariable[]> {
    return Promise.resolve([]);
  }

  override allValues(): Promise<Map<number, Value | Error>> {
    return Promise.resolve(new Map<number, Value>());
  }

  override async mayHaveDropped({ name }: LocalVariable): Promise<boolean> {
    const declared = (await this.code?.variables())?.findLast((each) => each.name === name);
    return (declared && (await this.code?.mayHaveDropped(declared))) ?? false;
  }

  override readNamed(): void {
    // The JVM has nothing to read.
  }
}

export type TypesNamed = (className: string) => Promise<readonly TypeMirror[]>;

/** The agent goes through all classes for each name, so each is asked for once. */
export function typesNamedIn({ types }: Mirrors): TypesNamed {
  const found = new PromiseCache<string, readonly TypeMirror[]>();
  return (className) => found.get(className, () => types.named(classDescriptor(className)));
}

/** The rows that a frame at the place would have, the innermost first. Empty if no loaded class has the line. */
export async function codeAt(thread: HeldThread, place: RecordedPlace, named: TypesNamed): Promise<readonly Frame[]> {
  const location = place.location ?? (await startOf(place, await named(place.className)));
  if (!location) return [];
  // As the top frame's, its source is searched for to the end.
  const frame = new Frame(thread, 0, location);
  // A line of the class's own may be in several copies of a lambda.
  const isExact = place.location ?? (await frame.method.owner.smap())?.inlined(place.line);
  return isExact ? callerRowsOf(frame) : [frame];
}

async function startOf(place: RecordedPlace, copies: readonly TypeMirror[]): Promise<Location | undefined> {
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
