// Stack frames as the JVM and its tools print them, and the sources that they name.
import { withoutPackage } from '../java/descriptors';
import { topLevelOf, type LibraryAddress } from '../sources/library/address';
import type { SourceFinder } from '../sources/sourceFinder';

export interface PrintedFrame {
  readonly className: string;
  readonly method: string;
  readonly fileName?: string;
  readonly line?: number;
  readonly isNative?: boolean;
  /** The version of its module, which thread dumps give. */
  readonly release?: string;
}

/** A frame with the part of its line of text that a link should cover. */
interface FoundFrame extends PrintedFrame {
  readonly start: number;
  readonly end: number;
}

/** `(File.java:12)`. Thread dumps put the module before the file. */
const PLACE = /\((?:[^()/\s]*\/)?([^()/:]+\.[a-z]+):(\d{1,9})\)/g;
/** ` - a.B.run(int) @bci=4, line=12 (Interpreted frame)` */
const JHSDB_FRAME = /^ - ([^(]+)\([^()]*\) @bci=-?\d+(?:, line=(\d{1,9}))?/;
/** `j  a.B.run(I)V+4`, or with a compilation's number and tier, `J 87% c2 a.B.run(I)V`. */
const CRASH_FRAME = /^((?:# )?[jJ] +(?:\d+%? +)?(?:[cC][12] +|jvmci +)?)([^\s(]+)\(/;
const EXTENSIONS = ['java', 'kt', 'groovy', 'scala'];

/** Splits `loader/module/a.B.run`. A hidden class's name ends in its address. */
function namesIn(qualified: string): Pick<PrintedFrame, 'className' | 'method'> | undefined {
  const dot = qualified.lastIndexOf('.');
  const owner = qualified.slice(0, Math.max(0, dot)).replace(/[/+](?:0x[\da-f]{1,16}|\d{1,10})$/, '');
  const className = owner.slice(owner.lastIndexOf('/') + 1);
  return className ? { className, method: qualified.slice(dot + 1) } : undefined;
}

/** The frame that a line of a thread dump or a stack trace consists of. */
export function frameOf(text: string): PrintedFrame | undefined {
  const [, inCore, coreLine] = JHSDB_FRAME.exec(text) ?? [];
  const traced = text.trimStart();
  // The name of a Kotlin function may have parentheses.
  const opening = /\([^()]*\.kt:\d+\)$/.test(traced) ? /\((?=[^(]*$)/ : '(';
  const [qualified = '', place = ''] = traced.startsWith('at ') ? traced.slice(3).split(opening, 2) : [];
  const names = namesIn(inCore ?? qualified);
  if (!names || inCore) return names && { ...names, line: coreLine ? Number(coreLine) : undefined };
  const [file = '', line = ''] = place.slice(place.indexOf('/') + 1, place.indexOf(')')).split(':', 2);
  return {
    ...names,
    fileName: file.includes('.') ? file : undefined,
    line: /^\d{1,9}$/.test(line) ? Number(line) : undefined,
    isNative: file === 'Native Method',
  };
}

/** The frames in a line of any text that can be followed to a source. */
export function framesIn(text: string): FoundFrame[] {
  const [, prefix = '', inCrash] = CRASH_FRAME.exec(text) ?? [];
  const [, inCore, coreLine] = JHSDB_FRAME.exec(text) ?? [];
  if (inCrash ?? coreLine) {
    const [qualified = '', start] = inCrash ? [inCrash, prefix.length] : [inCore, ' - '.length];
    const [names, line] = [namesIn(qualified), coreLine ? Number(coreLine) : undefined];
    return names ? [{ ...names, line, start, end: start + qualified.length }] : [];
  }

  const frames: FoundFrame[] = [];
  let from = 0;
  for (const { 0: place, 1: fileName, 2: line, index } of text.matchAll(PLACE)) {
    const before = text.slice(from, index).trimEnd();
    // Kotlin's method names may hold spaces, so the last word is only the second choice.
    const names = namesIn(/^\s*at (\S.*)/.exec(before)?.[1] ?? before.split(/[\s"'([,]|\\[nt]/).at(-1) ?? '');
    from = index + place.length;
    const release = /@([\w.+-]{1,40})\//.exec(place)?.[1];
    if (names) frames.push({ ...names, fileName, line: Number(line), release, start: index + 1, end: from - 1 });
  }
  return frames;
}

/** Where a frame does not name its file, that is taken to have the name of the outermost class. */
function fileNamesOf({ className, fileName }: PrintedFrame): string[] {
  const [outermost = ''] = withoutPackage(className).split(/(?<=.)\$/, 1);
  return fileName
    ? [fileName]
    : EXTENSIONS.map((extension) => `${extension === 'kt' ? outermost.replace(/Kt$/, '') : outermost}.${extension}`);
}

export async function sourceOfFrame(sources: SourceFinder, frame: PrintedFrame): Promise<string | undefined> {
  return (await Promise.all(fileNamesOf(frame).map((name) => sources.find(frame.className, name)))).find(Boolean);
}

/** For a frame that has no source in the workspace. */
export function libraryAddressOf(frame: PrintedFrame): LibraryAddress {
  return { className: topLevelOf(frame.className), fileName: fileNamesOf(frame)[0] ?? '' };
}
