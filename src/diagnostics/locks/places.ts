import { PastFrame } from '../../debug/stack/pastFrame';
import { Access, isJdkClass } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { orMissing } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import type { Mirrors } from '../../vm/mirrors';
import type { Frame } from '../../vm/threads/frame';

/** What a stack trace has for the line of a native method. */
const NATIVE_LINE = -2;

/** A place in the code, in names that are safe to show. */
export interface Place {
  readonly className: string;
  readonly methodName: string;
  readonly fileName: string | undefined;
  readonly line: number | undefined;
  readonly bci: number;
  readonly isNative: boolean;
}

export async function placeAt(vm: Mirrors, location: Location): Promise<Place> {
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

/** For a row of the Call Stack. */
export async function placeOf(frame: Frame): Promise<Place> {
  const [place, { inlined }] = [await compiledPlaceOf(frame), frame];
  if (!/\.kts?$/.test(place.fileName ?? '')) return place;
  const origin = (await frame.method.owner.smap())?.inlined(inlined?.line ?? place.line ?? 0);
  const source = origin ? { fileName: escapeUnprintable(origin.fileName), line: origin.line } : {};
  if (!inlined) return { ...place, ...source };
  const methodName = escapeUnprintable(inlined.isLambda ? `<lambda for ${inlined.name}>` : inlined.name);
  return { ...place, line: inlined.line, className: escapeUnprintable(inlined.className), methodName, ...source };
}

async function compiledPlaceOf(frame: Frame): Promise<Place> {
  if (!(frame instanceof PastFrame)) return placeAt(frame.thread.vm, frame.location);
  const { className, methodName, fileName, line } = frame.place;
  return {
    className: escapeUnprintable(className),
    methodName: escapeUnprintable(methodName),
    fileName: fileName && escapeUnprintable(fileName),
    line: line > 0 ? line : undefined,
    bci: -1,
    isNative: line === NATIVE_LINE,
  };
}

export function placesAt(vm: Mirrors, stack: readonly Location[]): Promise<Place[]> {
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
