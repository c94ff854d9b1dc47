// Stacks and source.
import path from 'node:path';
import { counted } from '../../commands/arguments';
import { librarySource } from '../../session/operations/sources';
import { stackOf } from '../../session/operations/stack';
import type { Stack, StackFrame } from '../../session/results';
import { addressOf } from '../../sources/library/address';
import { SourceFile } from '../../sources/sourceFile';
import { ifCannotRun } from '../../jdwp/errors';
import { abortable, withinTime } from '../../util/async';
import { required, UserError } from '../../util/errors';
import { ifUnreadable, isInside } from '../../util/files';
import type { Call } from '../call';
import { promptContext } from '../host';
import type { Program } from '../programs/program';
import { lengthOf, oneLine } from './room';

/** Under a framework, the user's frames can be a hundred apart. */
const [FIRST_ROWS, MOST_ROWS] = [40, 300];
/** A library's source may have to be decompiled. */
const LIBRARY_MS = 2000;
const [SOURCE_WIDTH, OWN_LINE_WIDTH] = [110, 200];

export interface ChosenFrame {
  readonly stack: Stack;
  readonly index: number;
  readonly row: StackFrame;
}

function isOwn({ isSubdued, isLabel }: StackFrame): boolean {
  return !isSubdued && !isLabel;
}

export function wholeStack({ session }: Program, thread: number): Promise<Stack> {
  return stackOf(session, thread, 0, MOST_ROWS);
}

/** By default the topmost frame that an editor would open: an exception is often thrown deep in a library. */
export async function chooseFrame(program: Program, thread: number, given?: number): Promise<ChosenFrame> {
  let stack = await stackOf(program.session, thread, 0, FIRST_ROWS);
  if (given === undefined && !stack.frames.some(isOwn) && stack.total > FIRST_ROWS)
    stack = await wholeStack(program, thread);
  const index = given ?? Math.max(0, stack.frames.findIndex(isOwn));
  const row = stack.frames[index] ?? (await stackOf(program.session, thread, index, 1)).frames[0];
  if (row) return { stack, index, row };
  throw new UserError(
    stack.total === 0
      ? `Thread ${thread} has no Java frames. Choose another: command "threads" lists them.`
      : `There is no frame ${index}. This stack has the frames 0 to ${stack.total - 1}.`,
  );
}

/** A path from the working folder, or only the name. */
export function fileText(file: string, folder?: string): string {
  const library = addressOf(file);
  if (library || !folder) return oneLine(library?.fileName ?? path.basename(file), 80);
  return oneLine(isInside(folder, file) ? path.relative(folder, file) : file, 300);
}

export function placeText({ name, path: file, line }: StackFrame, folder?: string): string {
  return oneLine(name, 100) + (file ? ` at ${fileText(file, folder)}${line ? `:${line}` : ''}` : '');
}

export function frameLine(row: StackFrame, index: number): string {
  return row.isLabel ? `  -- ${oneLine(row.name, 100)} --` : `  #${index} ${placeText(row)}`;
}

/** The top frame and the user's own. A run of a library's frames takes one line, as does a recursion. */
export function stackLines({ frames, total }: Stack, room: number): string[] {
  const lines: string[] = [];
  let at = 0;
  while (at < frames.length) {
    const row = required(frames[at], 'frame');
    const isLibrary = row.isSubdued && at > 0;
    const isAlike = (other: StackFrame): boolean =>
      isLibrary ? other.isSubdued : !row.isSubdued && placeText(other) === placeText(row);
    const end = frames.findIndex((other, index) => index > at && !isAlike(other));
    const count = (end < 0 ? frames.length : end) - at;
    const line =
      count > 1 ? `  #${at}-${at + count - 1} ${isLibrary ? 'in libraries' : placeText(row)}` : frameLine(row, at);
    if (lines.length > 1 && lengthOf([...lines, line]) > room) break;
    lines.push(line);
    at += count;
  }
  return at < total ? [...lines, `  … ${counted(total - at, 'more frame')}: stack`] : lines;
}

export async function linesOf(
  call: Call,
  { session, journal }: Program,
  file: string,
): Promise<readonly string[] | undefined> {
  if (!addressOf(file)) return (await SourceFile.read(file).catch(ifUnreadable))?.lines;
  const signal = withinTime(call.signal, LIBRARY_MS, 'The source is not at hand.');
  const reading = librarySource({ ...promptContext(journal), session, signal }, file);
  return (await abortable(reading, signal).catch(ifCannotRun))?.split(/\r\n?|\n/);
}

/** The frame's line, with so many before and after it. */
export async function sourceLines(
  call: Call,
  program: Program,
  { path: file, line, isSubdued }: StackFrame,
  [before, after]: readonly [number, number],
): Promise<string[]> {
  const all = file && line && !isSubdued ? await linesOf(call, program, file) : undefined;
  if (!all || !line || line > all.length) return [];
  const first = Math.max(1, line - before);
  const texts = all.slice(first - 1, line + after).map((text) => text.replaceAll('\t', '  ').trimEnd());
  const indent = Math.min(...texts.filter(Boolean).map((text) => text.search(/\S/)));
  return texts.map((text, at) => {
    const [number, isHere] = [`${first + at}`.padStart(`${line + after}`.length), first + at === line];
    return `${isHere ? '>' : ' '} ${number} | ${oneLine(text.slice(indent), isHere ? OWN_LINE_WIDTH : SOURCE_WIDTH)}`.trimEnd();
  });
}
