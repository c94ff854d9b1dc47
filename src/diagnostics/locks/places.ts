import { Access, isJdkClass } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { orMissing } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import type { Vm } from '../../vm/vm';

/** A place in the code, in names that are safe to show. */
export interface Place {
  readonly className: string;
  readonly methodName: string;
  readonly fileName: string | undefined;
  readonly line: number | undefined;
  readonly bci: number;
  readonly isNative: boolean;
}

export async function placeAt(vm: Vm, location: Location): Promise<Place> {
  const method = vm.types.methodAt(location);
  const [className, info, fileName, line] = await Promise.all([
    method.owner.name().catch(orMissing('(unloaded)')),
    method.info().catch(orMissing(undefined)),
    method.owner.sourceFile(),
    method.lineAt(location.index),
  ]);
  return {
    className: escapeUnprintable(className),
    methodName: escapeUnprintable(info?.name ?? '<obsolete>'),
    fileName: fileName && escapeUnprintable(fileName),
    line,
    bci: location.index,
    isNative: ((info?.modifiers ?? 0) & Access.native) !== 0,
  };
}

export function placesAt(vm: Vm, stack: readonly Location[]): Promise<Place[]> {
  return Promise.all(stack.map((location) => placeAt(vm, location)));
}

/** The topmost frame outside the JDK, which is where the user's code asked for a lock. */
export function ownPlace(places: readonly Place[]): Place | undefined {
  return places.find(({ className }) => !isJdkClass(className)) ?? places[0];
}

export function sourceOf({ fileName, line, isNative }: Place): string {
  return isNative ? 'Native Method' : fileName ? fileName + (line === undefined ? '' : `:${line}`) : 'Unknown Source';
}

/** `a.B.m(B.java:12)`, as in a stack trace. */
export function traceLine(place: Place): string {
  return `${place.className}.${place.methodName}(${sourceOf(place)})`;
}
