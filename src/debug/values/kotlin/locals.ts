// A Kotlin frame's variables as its source has them.
import { rootOf, type Level } from '../../../java/classfile/kotlinVariables';
import { isCopiedClass, typeName } from '../../../java/descriptors';
import { quoted, sourceNameOf, type SourceName } from '../../../java/kotlinNames';
import { asObject, isNull, type Reference } from '../../../jdwp/values';
import type { SourceFinder } from '../../../sources/sourceFinder';
import { DROPPED } from '../../../vm/threads/droppedVariables';
import type { Frame } from '../../../vm/threads/frame';
import { innermostOf, LevelFrame } from '../../../vm/threads/levelFrames';
import type { LocalVariable } from '../../../vm/types/methodMirror';
import { isSynthetic } from '../../../vm/types/typeMirror';
import { PastFrame } from '../../stack/pastFrame';
import { instanceRows, localRow } from '../fieldRows';
import type { Reader } from '../reader';
import type { Inspection, Row } from '../rows';
import { declaredValueClass } from './declarations';
import { isLambdaClass } from './lambdaClasses';
import { labelOf } from './members';
import { valueClassOfLocal } from './valueClasses';
import { delegatedRow, delegateRow, withoutRef } from './wrappers';

const MAX_OUTER = 8;
const CONTINUATION = 'kotlin.coroutines.jvm.internal.BaseContinuationImpl';

interface Entry {
  readonly row: Row;
  readonly source: SourceName;
  /** What follows `this@`. */
  readonly label?: string;
  /** Captured receivers come in no order, so of several none is known to be the innermost. */
  readonly isCaptured?: boolean;
}

export async function kotlinLocals({ reader, sources }: Inspection, frame: Frame): Promise<Row[]> {
  const code = await innermostOf(frame instanceof PastFrame ? (frame.code ?? frame) : frame);
  const level = code instanceof LevelFrame ? code.level : undefined;
  const [self, variables] = await Promise.all([frame.thisObject(), frame.variables(), frame.allValues()]);
  const root = level && rootOf(level);
  const [around, own] = await Promise.all([
    self && root?.kind !== 'function' ? surroundings(reader, self, root?.kind === 'lambda') : [],
    Promise.all(variables.map((variable) => localEntry(sources, frame, code, level, variable))),
  ]);
  const entries = [...around, ...own];
  const named = entries.filter(({ source }) => source.kind === 'variable');
  const rows = (await Promise.all(named.map((entry) => variableRow(reader, entry)))).flat();
  // An inner variable hides an outer one of its name.
  const visible = rows.filter((row) => rows.findLast(({ name }) => name === row.name) === row);
  return [...receiverRows(entries), ...visible];
}

async function localEntry(
  sources: SourceFinder,
  frame: Frame,
  code: Frame,
  level: Level | undefined,
  variable: LocalVariable,
): Promise<Entry> {
  const source = sourceNameOf(variable.name);
  const declared = code === frame ? variable : (await code.variables()).findLast(({ name }) => name === variable.name);
  const [row, valueClass] = await Promise.all([
    localRow(frame, variable),
    source.valueClass ?? (declared && valueClassOf(sources, code, declared)),
  ]);
  const isEmpty = row.value !== undefined && !(row.value instanceof Error) && isNull(row.value);
  if (isEmpty && (await frame.mayHaveDropped(variable)))
    return { source, row: { ...row, value: undefined, slot: undefined, text: DROPPED } };
  const isCaptured = variable.name.startsWith('$this_');
  const label =
    source.kind === 'receiver'
      ? (source.label ?? levelWith(level, declared)?.name)
      : labelOf(valueClass ?? typeName(variable.signature));
  return { source, label, isCaptured, row: { ...row, valueClass } };
}

async function valueClassOf(
  sources: SourceFinder,
  { method }: Frame,
  variable: LocalVariable,
): Promise<string | undefined> {
  return (await valueClassOfLocal(method, variable)) ?? declaredValueClass(sources, method, variable);
}

function levelWith(level: Level | undefined, variable: LocalVariable | undefined): Level | undefined {
  return !level || level.variables.some(({ slot }) => slot === variable?.slot)
    ? level
    : levelWith(level.enclosing, variable);
}

/** The frame's object, what it has captured, and the same for the objects around it. The outermost come first. */
async function surroundings(reader: Reader, self: Reference, isCallers: boolean, hops = 0): Promise<Entry[]> {
  const [lineage, fields] = await Promise.all([reader.lineageOf(self), instanceRows(reader, self, undefined)]);
  const [className = ''] = lineage;
  const type = await reader.typeOf(self);
  const captured = fields.filter(({ name, field }) => {
    if (!field || field.info.owner !== type || !isSynthetic(field.info) || !/^(\$|this\$\d)/.test(name)) return false;
    // A copied class has what the inline function captured, and what its caller's lambda did.
    return hops > 0 || !isCopiedClass(className) || isCallers === /\$inlined(\$\d+)?$|^this\$\d+$/.test(name);
  });
  const entries = captured.map(async (row): Promise<Entry[]> => {
    const source = sourceNameOf(row.name);
    const outer = source.kind === 'instance' && !(row.value instanceof Error) ? asObject(row.value) : undefined;
    if (outer) return hops < MAX_OUTER ? surroundings(reader, outer, false, hops + 1) : [];
    const label = source.kind === 'receiver' ? source.label : undefined;
    return [{ source, label, isCaptured: true, row: { ...row, valueClass: source.valueClass } }];
  });
  const found = await Promise.all(entries);
  const isOuter = (at: number): boolean => captured[at]?.name.startsWith('this$') ?? false;
  const isWritten = !isCallers && !lineage.includes(CONTINUATION) && !(await isLambdaClass(type));
  const own: Entry = { source: { kind: 'instance' }, label: labelOf(className), row: { name: 'this', value: self } };
  return [
    ...found.filter((_, at) => isOuter(at)).flat(),
    ...found.filter((_, at) => !isOuter(at)).flat(),
    ...(isWritten ? [own] : []),
  ];
}

/** The innermost is `this`, and comes first. */
function receiverRows(entries: readonly Entry[]): Row[] {
  const ofKind = (kind: SourceName['kind']): Entry[] => entries.filter(({ source }) => source.kind === kind);
  // A lambda's parameters have the object of its class after the receivers that it captured.
  const isOuter = ({ row }: Entry): boolean => /^this\$\d/.test(row.name);
  const all = entries.filter((entry) => [...ofKind('receiver'), ...ofKind('instance')].includes(entry));
  const receivers = [...all.filter(isOuter), ...all.filter((entry) => !isOuter(entry))].reverse();
  const isUnsure = receivers[0]?.isCaptured && receivers[1]?.isCaptured;
  return receivers.map(({ row, label = 'lambda' }, at) => {
    const shown = { value: row.value, text: row.text, valueClass: row.valueClass };
    if (at === 0 && !isUnsure) return { ...shown, name: 'this', expression: 'this' };
    const namesakes = receivers.slice(0, at).filter((each) => each.label === label).length;
    const isReachable = namesakes === 0 && !label.startsWith('<') && receivers[at]?.label !== undefined;
    const name = `this@${label}${namesakes > 0 ? ` (${namesakes + 1})` : ''}`;
    return { ...shown, name, expression: isReachable ? `this@${quoted(label)}` : undefined };
  });
}

async function variableRow(reader: Reader, { row, source }: Entry): Promise<Row[]> {
  if (source.kind !== 'variable') return [];
  const named = { ...row, name: source.name, expression: quoted(source.name) };
  if (!source.isDelegate || row.value === undefined) return [await withoutRef(reader, named)];
  return [(await delegatedRow(reader, named)) ?? delegateRow(named, row.expression)];
}
