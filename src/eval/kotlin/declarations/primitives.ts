// The members of numbers, characters and booleans, which are operations of the tree and no calls.
import { promoted, type ArithmeticOperator } from '../../../java/arithmetic';
import { classDescriptor } from '../../../java/descriptors';
import { int, PRIMITIVES, type PrimitiveTag } from '../../../java/primitives';
import { required } from '../../../util/errors';
import { binaryOperation, unaryOperation } from '../../check/expressions/operators';
import { toPrimitive } from '../../check/types/conversions';
import { constant, primitiveConstant, type Expr } from '../../tree';
import { callOf, methodOf, toNumber } from '../conversions';
import { primitiveType, tagOf } from '../types/builtins';
import { show } from '../types/types';
import type { KValue } from '../values';
import type { Callable, Use } from './declarations';
import { declare } from './signatures';

const NUMBERS: readonly PrimitiveTag[] = ['I', 'J', 'D', 'F', 'S', 'B'];
const ARITHMETIC = { plus: '+', minus: '-', times: '*', div: '/', rem: '%' } as const;
const BITWISE = { and: '&', or: '|', xor: '^' } as const;
const SHIFTS = { shl: '<<', shr: '>>', ushr: '>>>' } as const;

const nameOf = (tag: PrimitiveTag): string => show(primitiveType(tag));

function operation(head: string, compute: (use: Use, self: Expr, other: Expr) => Expr | Promise<Expr>): Callable {
  return declare(head, async (use): Promise<KValue> => {
    const { classes, returns } = use;
    const operands = [required(use.dispatch, 'receiver'), ...use.args].filter((each) => each !== undefined);
    const [self, other = self] = (await Promise.all(operands.map((each) => toNumber(classes, each)))) as [Expr, Expr?];
    const [result, tag] = [await compute(use, self, other), tagOf(returns)];
    const expr = tag ? toPrimitive(result, tag) : result;
    // `1 + 2` may still become a Long.
    const folded =
      tag === 'I' &&
      operands.every(({ type }) => type.kind === 'class' && type.literal !== undefined) &&
      primitiveConstant(expr);
    return { expr, type: folded ? { ...primitiveType('I'), literal: magnitudeOf(Number(folded.value)) } : returns };
  });
}

/** -128 fits where 127 does. */
function magnitudeOf(value: number): number {
  return value < 0 ? -value - 1 : value;
}

function binaries(
  operators: Record<string, ArithmeticOperator>,
  other: PrimitiveTag,
  result: PrimitiveTag,
): Callable[] {
  return Object.entries(operators).map(([name, operator]) =>
    operation(`${name}(other: ${nameOf(other)}): ${nameOf(result)}`, ({ classes, at }, a, b) =>
      binaryOperation(classes, operator, a, b, at),
    ),
  );
}

function comparison(other: PrimitiveTag, common: PrimitiveTag): Callable {
  return operation(`compareTo(other: ${nameOf(other)}): Int`, async ({ classes }, ...both) => {
    const compare = await methodOf(classes, classDescriptor(PRIMITIVES[common].box), 'compare(');
    return callOf(
      compare,
      undefined,
      both.map((each) => toPrimitive(each, common)),
    );
  });
}

function ranges(other: PrimitiveTag, common: PrimitiveTag): Callable[] {
  const range = `kotlin.ranges.${nameOf(common)}Range`;
  const made = (name: string, owner: string, head: string): Callable =>
    operation(`${name}(other: ${nameOf(other)}): ${range}`, async ({ classes }, ...both) =>
      callOf(
        await methodOf(classes, classDescriptor(owner), `${head}(${common}${common})`),
        undefined,
        both.map((each) => toPrimitive(each, common)),
      ),
    );
  return [made('rangeTo', range, '<init>'), made('rangeUntil', 'kotlin.ranges.RangesKt', 'until')];
}

function ofNumbersAndCharacters(tag: PrimitiveTag): Callable[] {
  const step = (name: string, operator: '+' | '-'): Callable =>
    operation(`${name}(): ${nameOf(tag)}`, ({ classes, at }, self) =>
      binaryOperation(classes, operator, self, constant(int(1)), at),
    );
  const conversions = [...NUMBERS, 'C' as const].map((to) =>
    operation(`to${nameOf(to)}(): ${nameOf(to)}`, (_, self) => self),
  );
  return [step('inc', '+'), step('dec', '-'), ...conversions];
}

export function primitiveMembers(tag: PrimitiveTag): Callable[] {
  const unary = (head: string, operator: '+' | '-' | '~' | '!'): Callable =>
    operation(head, ({ at }, self) => unaryOperation(operator, self, at));
  if (tag === 'Z') return [unary('not(): Boolean', '!'), ...binaries(BITWISE, tag, tag), comparison(tag, tag)];
  if (tag === 'C')
    return [
      ...ofNumbersAndCharacters(tag),
      ...binaries({ plus: '+', minus: '-' }, 'I', tag),
      ...binaries({ minus: '-' }, tag, 'I'),
      ...ranges(tag, tag),
      comparison(tag, 'I'),
      operation('code: Int', (_, self) => self),
    ];
  const withOthers = NUMBERS.flatMap((other) => {
    const common = promoted(tag, other);
    return [
      ...binaries(ARITHMETIC, other, common),
      comparison(other, common),
      ...('IJ'.includes(common) ? ranges(other, common) : []),
    ];
  });
  return [
    ...ofNumbersAndCharacters(tag),
    ...withOthers,
    unary(`unaryMinus(): ${nameOf(promoted(tag))}`, '-'),
    unary(`unaryPlus(): ${nameOf(promoted(tag))}`, '+'),
    ...('IJ'.includes(tag)
      ? [...binaries(BITWISE, tag, tag), ...binaries(SHIFTS, 'I', tag), unary(`inv(): ${nameOf(tag)}`, '~')]
      : []),
  ];
}
