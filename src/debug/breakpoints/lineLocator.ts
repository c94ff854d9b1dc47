import { handlersOf, reachable } from '../../java/classfile/flow';
import { Access } from '../../java/descriptors';
import { ifGone, orMissing } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import type { Outline, TypeSpan } from '../../sources/outline';
import type { SourceFile } from '../../sources/sourceFile';
import type { SourceFinder } from '../../sources/sourceFinder';
import { holdsLine, innermost } from '../../sources/spans';
import { codeOf, lineIn, type LineEntry, type MethodMirror } from '../../vm/types/methodMirror';
import { isMovedBody, isSynthetic, type TypeMirror } from '../../vm/types/typeMirror';
import { suspendCodeOf } from '../coroutines/runtime';
import { bodyStartOf } from '../methodBodies';
import type { ClassQuery } from '../classWatch';
import type { BreakpointStatus, LinePlace } from './breakpoint';
import { classesFrom } from './fileClasses';
import { methodsAtColumn } from './lambdaChoice';
import type { Locator, MethodLines } from './locator';

const MAX_CODE_AHEAD = 100;
const NOT_LOADED: BreakpointStatus = {
  state: 'pending',
  message: 'The class that holds this line has not been loaded yet.',
};

/** Places a line breakpoint from the line tables of all classes that come from its file. */
export class LineLocator implements Locator {
  readonly classes: ClassQuery;

  constructor(
    private readonly place: LinePlace,
    private readonly sources: SourceFinder,
    private readonly isFar: boolean,
  ) {
    this.classes = classesFrom(place.file, place.line);
  }

  async locate(all: readonly TypeMirror[]): ReturnType<Locator['locate']> {
    const { file, column } = this.place;
    const [namesakes, ofAll] = await Promise.all([
      Promise.all(all.map((type) => this.namesakeOf(type).catch(orMissing(undefined)))),
      Promise.all(all.map((type) => linesFrom(file, type, this.wantsCode).catch(orMissing([])))),
    ]);
    const [types, byType] = [all.filter((_, at) => !namesakes[at]), ofAll.filter((_, at) => !namesakes[at])];
    if (types.length === 0 && namesakes[0]) {
      const message = `The running class is from ${namesakes[0]}, not from this file.`;
      return { status: { state: 'pending', message }, locations: [] };
    }
    const line = await this.lineWithCode(types, byType.flat());
    if (typeof line !== 'number') return { status: line, locations: [] };
    const chosen = await Promise.all(
      byType.map(async (methods) => {
        const onLine = methods.filter(({ lines }) => lines.some((entry) => entry.line === line));
        return column === undefined || !file.isJava || line !== this.place.line || onLine.length < 2
          ? onLine
          : methodsAtColumn(await file.outline(), onLine, line, column);
      }),
    );
    const locations = (await Promise.all(chosen.flat().map((method) => startsOfLine(method, line)))).flat();
    return locations.length > 0 ? { status: { state: 'bound', line }, locations } : atBodyStarts(chosen.flat(), line);
  }

  private async namesakeOf(type: TypeMirror): Promise<string | undefined> {
    const { file } = this.place;
    const [className, sourceFile = ''] = await Promise.all([type.name(), type.sourceFile()]);
    return file.isNamed(className, sourceFile) ? this.sources.namesakeRunning(file, type) : undefined;
  }

  /** A `for` has several starts, which only its bytecode tells apart. Asking for that with the lines saves a round trip. */
  private get wantsCode(): boolean {
    return this.isFar && /\bfor\b/.test(this.place.file.lines[this.place.line - 1] ?? '');
  }

  /** The asked line or the next that has code. The search waits at any class that is not loaded, since it may have some. */
  private async lineWithCode(
    types: readonly TypeMirror[],
    methods: readonly MethodLines[],
  ): Promise<number | BreakpointStatus> {
    const { file, line: asked } = this.place;
    const withCode = new Set(methods.flatMap(({ lines }) => lines.map(({ line }) => line)));
    if (withCode.has(asked)) return asked;
    if (file.isLibrary && !file.text) return NOT_LOADED;
    const text = file.code.split(/\r\n?|\n/);
    if (asked > file.lines.length)
      return { state: 'failed', message: `${file.name} has only ${file.lines.length} lines.` };
    if (methods.length > 0 && withCode.size === 0) {
      return { state: 'failed', message: `${file.name} was compiled without line numbers. Compile it with -g.` };
    }
    for (let line = asked; line <= text.length; line++) {
      if (withCode.has(line)) return line;
      if (!text[line - 1]?.trim()) continue;
      if (types.length === 0 || !file.isJava) return NOT_LOADED;
      const outline = await file.outline();
      const owners = outline.types.filter(
        (span) => span === innermost(outline.types, line) || span.line === line || span.endLine === line,
      );
      if (owners.some((span) => mayHaveCode(outline, span, text) && !isLoaded(outline, span, types, methods)))
        return NOT_LOADED;
    }
    return {
      state: 'failed',
      message: `There is no code at or after line ${asked} of ${file.name}. If the file has changed, build it again.`,
    };
  }
}

/** For the line that declares a suspend function, which has only its state machine. */
async function atBodyStarts(methods: readonly MethodLines[], declared: number): ReturnType<Locator['locate']> {
  const starts = await Promise.all(
    methods.map(async ({ code, lines }) => {
      const start = (await suspendCodeOf(code))?.machine?.start;
      return start === undefined ? [] : [{ location: code.location(start), line: lineIn(lines, start) }];
    }),
  );
  const line = starts.flat()[0]?.line || declared;
  return { status: { state: 'bound', line }, locations: starts.flat().map(({ location }) => location) };
}

/** The methods of a class, with their lines as the file numbers them. Code that is not from the file has line 0. */
async function linesFrom(file: SourceFile, type: TypeMirror, wantsCode: boolean): Promise<MethodLines[]> {
  const [methods, smap, className, sourceFile = ''] = await Promise.all([
    methodsOf(type, wantsCode),
    type.smap(),
    type.name(),
    type.sourceFile(),
  ]);
  if (!smap) return methods;
  const inFile = (line: number): number => {
    const origin = smap.inlined(line) ?? { className, fileName: sourceFile, line };
    return file.isNamed(origin.className, origin.fileName) ? origin.line : 0;
  };
  return methods.map((method) => ({
    ...method,
    lines: method.lines.map(({ index, line }) => ({ index, line: inFile(line), compiled: line })),
  }));
}

/** Bridges and accessors are left out: they carry the line of their class, and no code of the user's. */
export async function methodsOf(type: TypeMirror, wantsCode = false): Promise<MethodLines[]> {
  const methods = (await type.methods()).filter(
    (info) => !(info.modifiers & (Access.abstract | Access.native)) && (!isSynthetic(info) || isMovedBody(info)),
  );
  if (wantsCode && methods.length <= MAX_CODE_AHEAD)
    for (const method of methods) codeOf(method).bytecodes().catch(ifGone);
  return Promise.all(methods.map(async (info) => ({ info, code: codeOf(info), lines: await codeOf(info).lines() })));
}

function mayHaveCode(outline: Outline, span: TypeSpan, text: readonly string[]): boolean {
  const source = text.slice(span.line - 1, span.endLine).join('\n');
  return !/^[^{]*\binterface\b[^{]*\{[^{=]*$/.test(source) || outline.lambdas.some(({ line }) => holdsLine(span, line));
}

function isLoaded(
  outline: Outline,
  span: TypeSpan,
  types: readonly TypeMirror[],
  methods: readonly MethodLines[],
): boolean {
  const simpleName = (type: TypeMirror): string => (type.knownSignature ?? '').replace(/^L(.*\/)?|;$/g, '');
  // In a compact source file, all classes are nested in one that the source does not show.
  if (span.binaryName) return types.some((type) => `$${simpleName(type)}`.endsWith(`$${span.binaryName}`));
  const numbered = methods.filter(({ info }) => /\$\d/.test(simpleName(info.owner)));
  return numbered.some(({ lines }) => lines.some(({ line }) => innermost(outline.types, line) === span));
}

/**
 * A line can have several entries in one method. Copies of a `finally` block and the step of a `for` loop are stops
 * of their own. The rest of a statement that spans lines is not: it cannot be reached without passing its start. Nor is the
 * rest of one that has been suspended.
 */
export async function startsOfLine({ code, lines }: MethodLines, line: number): Promise<Location[]> {
  const bodyStart = lines[0]?.line === line ? await bodyStartOf(code) : 0;
  const added = lines.some((entry) => entry.line === line) ? await suspendCodeOf(code) : undefined;
  const resumes = added?.machine?.points.map(({ resume }) => resume) ?? [];
  const entries = lines
    .filter((entry) => entry.line === line && !added?.isAdded(entry.index))
    .map((entry) => ({ ...entry, index: Math.max(entry.index, bodyStart) }));
  const copies = [...new Set(entries.map(({ compiled }) => compiled))].map((copy) =>
    entries.filter(({ compiled }) => compiled === copy).map(({ index }) => index),
  );
  return (await Promise.all(copies.map((starts) => ownStops(code, lines, starts, resumes)))).flat();
}

async function ownStops(
  code: MethodMirror,
  lines: readonly LineEntry[],
  starts: readonly number[],
  resumes: readonly number[],
): Promise<Location[]> {
  const instructions = starts.length > 1 ? await code.instructions() : [];
  const roots = [0, ...handlersOf(instructions).map(({ index }) => index)];
  const isOwnStop = (start: number, position: number): boolean => {
    if (position === 0 || instructions.length === 0) return true;
    const end = lines.find(({ index }) => index > start)?.index ?? Infinity;
    const loopsBack = instructions.some(
      ({ index, targets }) =>
        index >= start && index < end && targets.some((target) => target < start && target > (starts[0] ?? 0)),
    );
    return (
      loopsBack ||
      [...reachable(instructions, roots, [...resumes, ...starts.slice(0, position)])].some(
        ({ index }) => index === start,
      )
    );
  };
  return starts.filter(isOwnStop).map((index) => code.location(index));
}
