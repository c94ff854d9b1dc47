import { isInvoke, type Instruction } from '../../java/classfile/bytecode';
import type { ConstantPool } from '../../java/classfile/constantPool';
import { reachable } from '../../java/classfile/flow';
import { useOf, type Use } from '../../java/classfile/operands';
import { isCopiedClass, OBJECT, parseMethodDescriptor, STRING, typeName, withoutPackage } from '../../java/descriptors';
import type { Frame } from '../../vm/threads/frame';
import { lineIn } from '../../vm/types/methodMirror';
import { suspendCodeOf } from '../coroutines/runtime';
import { callLabel, isCompilersCall } from './callLabels';

/** Anonymous classes, and those that Kotlin makes for lambdas and references. */
const NUMBERED_CLASS = /\$\d+$/;

/** Where a thread shows the object of a lambda: to a call that gets it in `slot`, or as what an `invokedynamic` gives. */
export interface Sighting {
  readonly call: Instruction;
  readonly slot?: number;
}

export interface StepTarget {
  /** The offset of the call, or of what makes the lambda. */
  readonly index: number;
  readonly label: string;
  readonly lambda?: Sighting;
}

/** The calls that the rest of a frame's line can make, and the lambdas that it makes or hands on. */
export async function stepInTargets({ thread, method, location }: Frame): Promise<StepTarget[]> {
  const [code, lines, pool] = await Promise.all([method.instructions(), method.lines(), method.constantPool()]);
  const [added, sourceFile] = await Promise.all([suspendCodeOf(method), method.owner.sourceFile()]);
  if (!pool) return [];
  const line = lineIn(lines, location.index);
  const elsewhere = code.map(({ index }) => index).filter((index) => lineIn(lines, index) !== line);
  const ahead = reachable(code, [await method.settled(location.index)], elsewhere);
  const labelOf = (call: Instruction): Promise<string | undefined> =>
    callLabel(thread.vm.types, method, pool.member(call.constant ?? 0));
  // Groovy makes its calls with `invokedynamic`.
  const hasLambdas = thread.vm.agent.can('canUseInstanceFilters') && !sourceFile?.endsWith('.groovy');

  const targets = code.map(async (instruction): Promise<StepTarget | undefined> => {
    const { index } = instruction;
    const made = hasLambdas && !added?.isAdded(index) ? typeMadeBy(instruction, pool) : undefined;
    if (!made) {
      const label = ahead.has(instruction) && isInvoke(instruction) ? await labelOf(instruction) : undefined;
      // Kotlin unboxes through `Number`.
      return label && !(sourceFile?.endsWith('.kt') && label.startsWith('Number.')) ? { index, label } : undefined;
    }
    const use = userOf(code, pool, instruction);
    const lambda = sightingOf(instruction, use, ahead);
    const taker = lambda && use && (await labelOf(use.call));
    return lambda && { index, lambda, label: taker ? `lambda for ${taker}` : `lambda (${withoutPackage(made)})` };
  });
  return numbered((await Promise.all(targets)).filter((target) => target !== undefined));
}

/** For the instruction that initializes or fetches the object of a lambda which has a class file. */
export function lambdaClassOf({ name, constant = 0 }: Instruction, pool: ConstantPool): string | undefined {
  const member = name === 'invokespecial' || name === 'getstatic' ? pool.member(constant) : undefined;
  return member &&
    /^(<init>|INSTANCE)$/.test(member.name) &&
    NUMBERED_CLASS.test(member.className) &&
    !isCopiedClass(member.className)
    ? member.className
    : undefined;
}

/** The interface or class of the lambda that the instruction makes, if it makes one. */
function typeMadeBy(instruction: Instruction, pool: ConstantPool): string | undefined {
  if (instruction.name !== 'invokedynamic') return lambdaClassOf(instruction, pool);
  const member = pool.member(instruction.constant ?? 0);
  // Other uses make strings and numbers, or are the links of an edit.
  const { returns } = parseMethodDescriptor(member.descriptor);
  const isLambda = returns.startsWith('L') && returns !== STRING && returns !== OBJECT && !member.name.includes(':');
  return isLambda ? typeName(returns) : undefined;
}

/** A check for null gets only a copy. */
function userOf(code: readonly Instruction[], pool: ConstantPool, maker: Instruction): Use | undefined {
  const use = useOf(code, pool, maker);
  return use && isCompilersCall(pool.member(use.call.constant ?? 0)) ? undefined : use;
}

/** In a chain of calls, javac makes each lambda on the line before the call that takes it. */
function sightingOf(maker: Instruction, use: Use | undefined, ahead: ReadonlySet<Instruction>): Sighting | undefined {
  if (!ahead.has(maker)) return use && ahead.has(use.call) ? use : undefined;
  if (maker.name === 'invokespecial') return { call: maker, slot: 0 };
  return use ?? (maker.name === 'invokedynamic' ? { call: maker } : undefined);
}

/** Tells apart the lambdas that would have the same label. */
function numbered(targets: readonly StepTarget[]): StepTarget[] {
  return targets.map((target) => {
    const namesakes = targets.filter(({ label, lambda }) => lambda && label === target.label);
    const label = target.label.replace('lambda', `lambda ${namesakes.indexOf(target) + 1}`);
    return namesakes.length > 1 ? { ...target, label } : target;
  });
}
