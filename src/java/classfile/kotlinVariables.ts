// Kotlin records inlining in the table of local variables. A mark's range is the body of an inlined function, or of a
// lambda that was passed to one, and each level of inlining adds `$iv` to a name. With the compiler's option for scope
// numbers, a name ends in `\SCOPE` instead, and a mark in `\SCOPE\LINE\ENCLOSING`.
import { isCopiedClass } from '../descriptors';
import { unmangled } from '../kotlinNames';
import type { Instruction } from './bytecode';
import type { Smap } from './smap';

interface Variable {
  readonly name: string;
  readonly slot: number;
  readonly start: number;
  readonly length: number;
}

export interface Code<T extends Variable> {
  readonly className: string;
  readonly methodName: string;
  readonly table: readonly T[];
  /** In bytecode order. */
  readonly lines: readonly { readonly index: number; readonly line: number }[];
  readonly smap: Smap | undefined;
  /** Empty where they are not known. */
  readonly instructions: readonly Instruction[];
}

/** One of the calls that an instruction is in, as the source has them. */
export interface Level<T = Variable> {
  readonly kind: 'method' | 'function' | 'lambda';
  /** For a lambda, that of the function which it was passed to. */
  readonly name: string;
  /** The name that a lambda's class would have, which tells where it is written. */
  readonly lambdaClass?: string;
  /** For a lambda, the level in whose code it is written, if that is in this method. */
  readonly enclosing?: Level<T>;
  /** The instruction at which it stands: its call of the next level. */
  readonly index: number;
  /** How many `$iv` its variables have. */
  readonly depth: number;
  /** Without those of the enclosing levels. */
  readonly variables: readonly T[];
}

interface Draft<T> extends Level<T> {
  index: number;
  readonly variables: T[];
  readonly enclosing?: Draft<T>;
  readonly caller?: Draft<T>;
  readonly mark?: T;
}

const FUNCTION_MARK = '$i$f$';
const LAMBDA_MARK = /^\$i\$a\$-?(.*?)(?:-([^-]*))?$/;

const isMark = ({ name }: Variable): boolean => /^\$i\$[fa]\$/.test(name);
const covers = ({ start, length }: Variable, index: number): boolean => start <= index && index < start + length;
const isPieceOf = (a: Variable, b: Variable): boolean =>
  a.slot === b.slot && withoutInlining(a.name) === withoutInlining(b.name);
const scopesOf = (variable: Variable | undefined): string[] => variable?.name.split('\\').slice(1) ?? [];

export function inlineDepthOf(name: string): number {
  return (/(\$iv)+$/.exec(name)?.[0].length ?? 0) / 3;
}

export function withoutInlining(name: string): string {
  return name.replace(/(\$iv)+$|\\.*/, '');
}

/** The levels at an instruction, the method itself first. */
export function levelsAt<T extends Variable>(code: Code<T>, index: number): Level<T>[] {
  // A suspend function restores its variables in any order, but their slots nest as the calls do.
  const live = code.table.filter((each) => each.name !== 'this' && covers(each, index)).sort((a, b) => a.slot - b.slot);
  let last: Draft<T> = { kind: 'method', name: code.methodName, index, depth: 0, variables: [] };
  const levels = [last];
  for (const mark of marksAt(code, index)) {
    // An inline function has its own mark in its own method too.
    const own = unmangled(code.methodName.replace(/\$default$/, ''));
    if (levels.length > 1 || functionOf(mark) !== own || callsItsNamesake(code, mark))
      levels.push((last = levelOf(code, mark, last, index)));
  }
  if (last.depth === 0 && isCopied(code, index)) levels.push(withoutItsMark(code, last, index));

  for (const variable of live.filter((each) => !isMark(each) && !isMachinery(code, each)))
    ownerOf(code, variable, levels, index)?.variables.push({ ...variable, name: withoutInlining(variable.name) });
  for (const level of levels) if (level.caller) level.caller.index = callOf(code, level, level.caller, index);
  return levels;
}

/** What code at this level can name: its own variables, and for a lambda those around it. The innermost come last. */
export function visibleIn<T>({ enclosing, variables }: Level<T>): T[] {
  return [...(enclosing ? visibleIn(enclosing) : []), ...variables];
}

/** The function whose source has this level. A lambda is its own if it was copied into another's class. */
export function rootOf<T>(level: Level<T>): Level<T> {
  return level.enclosing ? rootOf(level.enclosing) : level;
}

/** A lambda's mark ends before its last line does, which goes on to convert the result. */
function marksAt<T extends Variable>({ table, lines }: Code<T>, index: number): T[] {
  const lineStart = lines.findLast((each) => each.index <= index)?.index ?? index;
  const live = table.filter((each) => isMark(each) && covers(each, index));
  const ended = table.filter(
    (each) => isMark(each) && covers(each, lineStart) && live.every(({ slot }) => slot < each.slot),
  );
  return [...live, ...ended].sort((a, b) => a.slot - b.slot);
}

function functionOf({ name }: Variable): string | undefined {
  return name.startsWith(FUNCTION_MARK) ? unmangled(withoutInlining(name.slice(FUNCTION_MARK.length))) : undefined;
}

function callsItsNamesake<T extends Variable>({ smap, lines }: Code<T>, mark: T): boolean {
  const first = lines.findLast(({ index }) => index <= mark.start);
  return first !== undefined && smap?.inlined(first.line) !== undefined;
}

function levelOf<T extends Variable>(code: Code<T>, mark: T, caller: Draft<T>, index: number): Draft<T> {
  const common = { mark, caller, index, variables: [] };
  const inlined = functionOf(mark);
  if (inlined !== undefined) return { ...common, kind: 'function', name: inlined, depth: caller.depth + 1 };

  const [, name = '', lambdaClass = ''] = LAMBDA_MARK.exec(withoutInlining(mark.name)) ?? [];
  const [, , scope] = scopesOf(mark);
  const isWrittenIn = (level: Draft<T>): boolean =>
    scope === undefined ? level.depth <= inlineDepthOf(mark.name) : (scopesOf(level.mark)[0] ?? '0') === scope;
  let around: Draft<T> | undefined = caller;
  while (around && !isWrittenIn(around)) around = around.enclosing ?? around.caller;
  const depth = around?.depth ?? 0;
  const isOwn = around?.lambdaClass
    ? lambdaClass.startsWith(around.lambdaClass)
    : lambdaClass.includes(`$${code.methodName}$`);
  const enclosing = depth > 0 || isOwn || !isCopiedClass(code.className) ? around : undefined;
  return { ...common, kind: 'lambda', name: unmangled(name), lambdaClass, enclosing, depth };
}

/** An inline function has no mark while its default arguments are worked out, nor in a copy of its `finally` block. */
function withoutItsMark<T extends Variable>(
  { table, lines, smap }: Code<T>,
  caller: Draft<T>,
  index: number,
): Draft<T> {
  const callAt = (at: number): number | undefined =>
    smap?.inlined(lines.findLast((each) => each.index <= at)?.line ?? 0)?.callLine;
  const marks = table.filter((each) => functionOf(each) && callAt(each.start) === callAt(index));
  const names = new Set(marks.filter(({ slot }) => marks.every((each) => slot <= each.slot)).map(functionOf));
  const [name = '(function)'] = names.size === 1 ? names : [];
  return { kind: 'function', name, caller, index, depth: 1, variables: [] };
}

function isCopied<T extends Variable>({ className, lines, smap }: Code<T>, index: number): boolean {
  const entry = lines.findLast((each) => each.index <= index && !smap?.isFake(each.line));
  return entry !== undefined && smap?.inlined(entry.line) !== undefined && !isCopiedClass(className);
}

/** A lambda that captures a variable `result` or `continuation` has a parameter of the same name as these. */
function isMachinery<T extends Variable>({ methodName }: Code<T>, { name, start }: T): boolean {
  const plain = withoutInlining(name);
  if (plain === '$completion') return true;
  return (plain === '$continuation' || plain === '$result') && (start > 0 || methodName === 'invokeSuspend');
}

function ownerOf<T extends Variable>(
  code: Code<T>,
  variable: T,
  levels: readonly Draft<T>[],
  index: number,
): Draft<T> | undefined {
  const [scope] = scopesOf(variable);
  if (scope !== undefined) return levels.find(({ mark }) => scopesOf(mark)[0] === scope);
  if (levels.some(({ mark }) => scopesOf(mark).length > 0)) return levels[0];
  const depth = inlineDepthOf(variable.name);
  const isBelow = ({ mark }: Draft<T>): boolean => !mark || mark.slot < variable.slot;
  // A level's parameters have the slots just before its mark.
  const [before, after] = [levels.findLast(isBelow), levels.find((level) => !isBelow(level))];
  const mayBeParameter = after?.mark && after.depth === depth;
  if (mayBeParameter && (before?.depth !== depth || isParameter(code, variable, entryOf(code, after.mark, index))))
    return after;
  return levels.findLast((level) => level.depth === depth && isBelow(level));
}

/**
 * Where the variable that is in scope at `index` came into it. Its range is cut by each copy of a `finally` block, and
 * by each suspension. The code that restores it then has the function's first line.
 */
export function entryOf<T extends Variable>(
  { table, lines, instructions }: Pick<Code<T>, 'table' | 'lines' | 'instructions'>,
  variable: T,
  index: number,
): number {
  const canSuspend = table.some(({ name }) => name === '$result');
  const isEntry = (start: number): boolean => {
    const before = instructions.find(({ next }) => next === start);
    if (before && before.slot !== variable.slot) return false;
    const isAfterFirstLine = lines.findLast((each) => each.index < start)?.line === lines[0]?.line;
    return !canSuspend || !isAfterFirstLine || lines.some((each) => each.index === start);
  };
  const starts = table.filter((each) => isPieceOf(each, variable) && each.start <= index).map(({ start }) => start);
  const entries = starts.filter(isEntry);
  return entries.length > 0 ? Math.max(...entries) : Math.min(variable.start, ...starts);
}

/** The piece of the variable that holds an argument for the level that is entered here. */
function argumentAt<T extends Variable>({ table }: Code<T>, variable: T, entry: number): T | undefined {
  return table.find((each) => isPieceOf(each, variable) && covers(each, entry));
}

function isParameter<T extends Variable>(code: Code<T>, variable: T, entry: number): boolean {
  const piece = argumentAt(code, variable, entry);
  return piece !== undefined && !code.lines.some(({ index }) => piece.start <= index && index < entry);
}

function callOf<T extends Variable>(code: Code<T>, callee: Draft<T>, caller: Draft<T>, index: number): number {
  const entry = callee.mark ? entryOf(code, callee.mark, index) : index;
  const starts = callee.variables.flatMap((each) => argumentAt(code, each, entry)?.start ?? []);
  let call = Math.min(entry, ...starts) - 1;
  while (caller.depth === 0 && call > 0 && isCopied(code, call))
    call = (code.lines.findLast((each) => each.index <= call)?.index ?? 0) - 1;
  // The offset may be in code that a recording has added, which has the next line.
  return code.instructions.findLast((each) => each.index <= call)?.index ?? Math.max(0, call);
}
