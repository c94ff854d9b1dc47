import { Access, parameterList, withoutPackage } from '../java/descriptors';
import { escapeUnprintable } from '../java/literals';
import { synchronizedLines } from '../java/source/synchronizedLines';
import { ThreadStatus } from '../jdwp/constants';
import { ifGone } from '../jdwp/errors';
import { isLibraryUri, topLevelOf, uriOf } from '../sources/library/address';
import { baseName, SourceFile } from '../sources/sourceFile';
import type { Effort, SourceFinder } from '../sources/sourceFinder';
import { ifSystemError } from '../util/failures';
import type { Mirrors } from '../vm/mirrors';
import { monitorEnterBefore } from '../vm/threads/blockedPlace';
import type { Frame } from '../vm/threads/frame';
import { LevelFrame } from '../vm/threads/levelFrames';
import { lineIn, type MethodMirror } from '../vm/types/methodMirror';
import type { MethodInfo } from '../vm/types/typeMirror';
import type { DebugContext } from './context';
import { FIRST_INSTRUCTION_LINE, listingUriOf } from './library/listings';

export interface Position {
  readonly line: number | undefined;
  /** A file of the workspace or the address of a library's source. Undefined where there is no code to show. */
  readonly path: string | undefined;
  /** As the class file gives it. */
  readonly fileName: string | undefined;
  /** The code was copied from that file into a class of another. */
  readonly isCopied?: boolean;
}

export interface FrameSummary extends Position {
  readonly name: string;
  readonly isNative: boolean;
}

/** Never fails: what cannot be read of a frame is left out. */
export async function describeFrame(frame: Frame, sources: SourceFinder, isQualified: boolean): Promise<FrameSummary> {
  const { isObsolete } = frame.method;
  const { method, location } = (isObsolete && frame.thread.formerFrame(frame.depth)) || frame;
  const effort = frame.depth === 0 ? 'search' : 'glance';
  const [className = '(unknown)', info, position = NOWHERE] = await Promise.all([
    method.owner.name().catch(ifGone),
    method.info().catch(ifGone),
    positionOf(method, location.index, sources, effort, frame.inlined !== undefined).catch(ifGone),
  ]);
  // The address that ends a hidden class's name would push the method out of view.
  const shown = (isQualified ? className : withoutPackage(className)).replace(/\/0x\p{Hex_Digit}+$/u, '');
  const isNative = ((info?.modifiers ?? 0) & Access.native) !== 0;
  const note = isObsolete ? ' [replaced code]' : isNative ? ' [native]' : '';
  const javaName = info ? `${shown}.${info.name}(${parameterList(info.signature)})` : shown;
  const isKotlin = info && (await method.owner.isKotlin().catch(ifGone));
  const name = (isKotlin && (await kotlinName(frame, info, isQualified).catch(ifGone))) || javaName;
  return { ...position, name: escapeUnprintable(name + note), isNative };
}

async function kotlinName(frame: Frame, info: MethodInfo, isQualified: boolean): Promise<string> {
  const { functionName, levelName } = await import('./stack/kotlinFrames');
  return frame instanceof LevelFrame && frame.inlined
    ? levelName(frame.level, frame.inlined.className, isQualified)
    : functionName(info, isQualified);
}

/** The line of the `synchronized` at which a thread's top frame waits. Undefined if it does not wait there. */
export async function blockedLine(
  { vm, context: { sources } }: { vm: Mirrors; context: DebugContext },
  { thread, method, location }: Frame,
  { path, line }: Position,
): Promise<number | undefined> {
  if ((await vm.threads.status(thread.id)) !== ThreadStatus.monitor) return undefined;
  const enter = await monitorEnterBefore(vm, location);
  if (enter) return (await positionOf(method, enter.index, sources, 'search')).line;
  // No instruction stands for the monitor of a synchronized method.
  const file = location.index <= 0 && path && !isLibraryUri(path) && (await SourceFile.read(path).catch(ifSystemError));
  return file && line ? synchronizedLines(file.text, line)[0] : undefined;
}

const NOWHERE: Position = { line: undefined, path: undefined, fileName: undefined };

/** A library's inline function is shown as the user's call of it, unless it `hasOwnRow`. */
export async function positionOf(
  method: MethodMirror,
  index: number,
  sources: SourceFinder,
  effort: Effort,
  hasOwnRow = false,
): Promise<Position> {
  const { owner } = method;
  const [className, fileName, smap, lines, path] = await Promise.all([
    owner.name(),
    owner.sourceFile(),
    owner.smap(),
    method.lines(),
    sources.pathOf(owner, effort),
  ]);
  // A hidden class is glue that the JVM made, and has no name to be found by.
  if (className.includes('/') || index < 0) return { ...NOWHERE, fileName };
  if (lines.length === 0) return inListing(method, index, className);

  const compiledLine = lineIn(smap ? lines.filter(({ line }) => !smap.isFake(line)) : lines, index);
  const origin = compiledLine === undefined ? undefined : smap?.inlined(compiledLine);
  if (origin) {
    const inLibrary = hasOwnRow ? uriOf({ ...origin, className: topLevelOf(origin.className) }) : undefined;
    const source = (await sources.find(origin.className, origin.fileName, effort)) ?? inLibrary;
    if (source) return { line: origin.line, path: source, fileName: origin.fileName, isCopied: true };
  }
  const line = origin?.callLine ?? compiledLine ?? lines[0]?.line;
  const topLevel = topLevelOf(className);
  const library = uriOf({ className: topLevel, fileName: baseName(fileName ?? `${withoutPackage(topLevel)}.java`) });
  return { line: path && line ? await sources.versions.lineOnDisk(path, line) : line, path: path ?? library, fileName };
}

async function inListing(method: MethodMirror, index: number, className: string): Promise<Position> {
  const [info, code] = await Promise.all([method.info(), method.instructions()]);
  const at = code.findLastIndex((instruction) => instruction.index <= index);
  return info && at >= 0
    ? { ...NOWHERE, line: FIRST_INSTRUCTION_LINE + at, path: listingUriOf(className, info) }
    : NOWHERE;
}
