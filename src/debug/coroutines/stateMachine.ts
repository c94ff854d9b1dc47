// Kotlin compiles a suspend function to a switch on its continuation's `label`. This finds its parts in the bytecode.
// The compiler's own account of them is an annotation, which JDWP does not give.
import { isInvoke, type Instruction } from '../../java/classfile/bytecode';
import type { ConstantPool, MemberReference } from '../../java/classfile/constantPool';
import type { LineEntry } from '../../vm/types/methodMirror';

/** A local variable that is kept in a field of the continuation. */
export interface Spill {
  readonly slot: number;
  readonly field: string;
  /** The variable is not used again, and the field gets null in its place unless a debug agent has changed that. */
  readonly mayBeDropped: boolean;
}

/** Its offsets are in the order of the code. */
export interface SuspensionPoint {
  readonly label: number;
  readonly spills: readonly Spill[];
  /** Where the variables have been saved. */
  readonly saved: number;
  readonly call: Instruction;
  /** Where the function returns, if the call has suspended. */
  readonly leave: number;
  /** Where it restores its variables. */
  readonly resume: number;
  /** Where its own code goes on, whether or not it was suspended. Up to there, the line is that of its declaration. */
  readonly join: number;
}

export interface StateMachine {
  readonly continuationClass: string;
  readonly continuationSlot: number;
  /** Where the function's own code starts. */
  readonly start: number;
  readonly points: readonly SuspensionPoint[];
  /** The switch's default, which throws. It is the last of the code. */
  readonly end: number;
}

export interface MethodCode {
  readonly code: readonly Instruction[];
  readonly pool: ConstantPool;
  readonly lines: readonly LineEntry[];
}

export function memberOf(instruction: Instruction | undefined, pool: ConstantPool): MemberReference | undefined {
  const hasMember = instruction && /^(invoke|(get|put)field)/.test(instruction.name);
  return hasMember ? pool.member(instruction.constant ?? 0) : undefined;
}

/** Undefined for a function that has none, as it suspends only in tail calls or not at all. */
export function findStateMachine(method: MethodCode): StateMachine | undefined {
  const { code, pool } = method;
  const at = code.findIndex(({ name }) => name.endsWith('switch'));
  const [load, read, dispatch] = [code[at - 2], memberOf(code[at - 1], pool), code[at]];
  const asksForMarker = code.slice(0, at).some((each) => memberOf(each, pool)?.name === 'getCOROUTINE_SUSPENDED');
  if (!dispatch || read?.name !== 'label' || load?.slot === undefined || !asksForMarker) return undefined;
  const [first = 0, ...resumes] = dispatch.targets.slice(0, -1);
  return {
    continuationClass: read.className,
    continuationSlot: load.slot,
    start: ownCodeAfter(method, first),
    points: resumes.flatMap((resume, position) => pointAt(method, resume, position + 1) ?? []),
    end: dispatch.targets.at(-1) ?? Infinity,
  };
}

/** Each case of the switch first throws the exception, if any, with which it was resumed. A line starts after that. */
function ownCodeAfter({ code, pool, lines }: MethodCode, from: number): number {
  const check = code.find((each) => each.index >= from && memberOf(each, pool)?.name === 'throwOnFailure');
  const after = check?.next ?? from;
  return lines.find(({ index }) => index >= after)?.index ?? after;
}

function pointAt(method: MethodCode, resume: number, label: number): SuspensionPoint | undefined {
  const { code, pool } = method;
  const before = code.filter(({ index }) => index < resume);
  const [leave, exit] = before.slice(-2);
  const call = before.findLast(isInvoke);
  const labelled = before.findLastIndex((each) => each.name === 'putfield' && memberOf(each, pool)?.name === 'label');
  if (exit?.name !== 'areturn' || !leave || !call || labelled < 0) return undefined;
  return {
    label,
    spills: spillsEndingAt(method, labelled - 3),
    saved: before[labelled]?.index ?? 0,
    call,
    leave: leave.index,
    resume,
    join: ownCodeAfter(method, resume),
  };
}

/** Each is a load of the continuation, a load of the variable or of null, and a `putfield`. */
function spillsEndingAt({ code, pool }: MethodCode, last: number): Spill[] {
  const spills: Spill[] = [];
  for (let at = last; code[at]?.name === 'putfield';) {
    const field = memberOf(code[at], pool)?.name ?? '';
    if (!/^[A-Z]\$\d+$/.test(field)) break;
    const mayBeDropped = memberOf(code[at - 1], pool)?.name === 'nullOutSpilledVariable';
    at -= mayBeDropped ? 2 : 1;
    const { name, slot } = code[at] ?? {};
    if (slot !== undefined) spills.unshift({ slot, field, mayBeDropped });
    else if (name !== 'aconst_null') break;
    at -= 2;
  }
  return spills;
}
