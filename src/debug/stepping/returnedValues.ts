import { withoutPackage } from '../../java/descriptors';
import { isBoxingCall } from '../../java/primitives';
import type { Location } from '../../jdwp/ids';
import { asObject, type Value } from '../../jdwp/values';
import type { StopValue } from '../../vm/events/stopCause';
import { isMadeForEdit } from '../../vm/types/madeClasses';
import type { Types } from '../../vm/types/types';
import { CONTINUATION } from '../coroutines/runtime';

/** Calls that the JVM or the compiler makes on behalf of a line. */
const HOUSEKEEPING =
  /^kotlin\.(coroutines\.(intrinsics|jvm\.internal)|jvm\.internal)\.|^java\.lang\.(invoke\.|runtime\.|ClassLoader\.|String(Builder\.append|ConcatHelper\.|\.valueOf)|System\$)|^(sun\.instrument|java\.jvmdebug)\.|\/|\.(loadClass|access\$\d+|requireNonNull)$/;

export type ReturnedValue = Omit<StopValue, 'name'>;

/** Picks from a thread's method entries and exits those of the calls that the stepped line itself made. */
export class ReturnedValues {
  private open: Location[] = [];
  private readonly returned = new Map<string, { location: Location; value: Value }>();

  /** `earlier` was returned before the step came to this thread. */
  constructor(private readonly earlier?: ReturnedValue) {}

  /** These calls of the line are under way, outermost first. Undefined if no more will be seen, so that what is known may go stale. */
  resumeAt(calls: readonly Location[] | undefined): void {
    this.open = [...(calls ?? [])];
    if (!calls) this.returned.clear();
  }

  entered(location: Location): void {
    this.open.push(location);
  }

  exited(location: Location, value: Value): void {
    // A method that an exception ended has no exit event, so it is dropped when one below it exits.
    const position = this.open.findLastIndex(
      ({ type, method }) => type === location.type && method === location.method,
    );
    if (position < 0 && this.open.length > 0) return;
    this.open.length = Math.max(position, 0);
    if (position > 0 || value.tag === 'V') return;
    const key = `${location.type} ${location.method}`;
    this.returned.delete(key);
    this.returned.set(key, { location, value });
  }

  /** The latest first. */
  async describe(types: Types): Promise<StopValue[]> {
    const named = await Promise.all(
      [...this.returned.values()].reverse().map(async ({ location, value }) => {
        const method = types.methodAt(location);
        const [className, info] = await Promise.all([method.owner.name(), method.info()]);
        const isBoxing = info && isBoxingCall(className, info.name) && !info.signature.includes('String');
        const object = info?.signature.includes(CONTINUATION) ? asObject(value) : undefined;
        if (object && (await (await types.of(object)).name()) === 'kotlin.Unit') return [];
        return !info || isBoxing || isMadeForEdit(className) || HOUSEKEEPING.test(`${className}.${info.name}`)
          ? []
          : [{ label: `${withoutPackage(className)}.${info.name}() returned`, value }];
      }),
    );
    return [...named.flat(), ...(this.earlier ? [this.earlier] : [])].map((each, index) => ({
      ...each,
      name: `$return${index || ''}`,
    }));
  }
}
