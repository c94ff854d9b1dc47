// The library's functions that only its compiler can call: those with no code, and those that need a reified type.
import { OBJECT } from '../../../java/descriptors';
import { int } from '../../../java/primitives';
import { required } from '../../../util/errors';
import { Problem } from '../../problem';
import { constant, not, read, saved, sequence, store, when, type Expr, type Stmt } from '../../tree';
import { BOOLEAN, INT as JVM_INT, OBJECT_TYPE, type Type } from '../../types';
import { callOf, methodOf, toJvm, toNumber, toObject } from '../conversions';
import { referenceTypeOf } from '../types/builtins';
import { FUNCTION, type KType } from '../types/types';
import type { KValue } from '../values';
import type { Callable, Use } from './declarations';
import { declare } from './signatures';

const PRIMITIVES = ['Boolean', 'Char', 'Byte', 'Short', 'Int', 'Long', 'Float', 'Double'];
const argumentOf = ({ args }: Use, at = 0): KValue => required(args[at], 'argument');

/** Runs `body` with each index below `count`. */
function countedLoop(count: Expr, body: (index: Expr) => Stmt[]): Stmt[] {
  const label = Symbol('end');
  const counter = { name: '', type: JVM_INT };
  const index = read(counter);
  const isLeft: Expr = { kind: 'binary', operator: '<', left: index, right: count, type: BOOLEAN };
  const next: Expr = { kind: 'binary', operator: '+', left: index, right: constant(int(1)), type: JVM_INT };
  const round = [when(not(isLeft), { kind: 'break', label }), ...body(index), store(counter, next)];
  return [store(counter, constant(int(0))), { kind: 'block', label, body: [{ kind: 'loop', body: round }] }];
}

async function newArray(use: Use): Promise<KValue> {
  const { classes, args, returns } = use;
  const [size, init] = args;
  const type = referenceTypeOf(returns) as Type & { kind: 'array' };
  const [saveSize, count] = saved(size ? await toNumber(classes, size, 'I') : constant(int(0)));
  const [saveArray, array] = saved({ kind: 'newArray', sizes: [count], type });
  if (!init) return { expr: sequence([saveSize, saveArray], array), type: returns };
  const [saveInit, source] = saved(await toObject(classes, init));
  const invoke = await methodOf(classes, `L${FUNCTION}1;`, 'invoke(');
  const result = { name: '', type: OBJECT_TYPE };
  const value = await toJvm(classes, { expr: read(result), type: { kind: 'unknown' } }, type.element);
  const fill = countedLoop(count, (index) => [
    store(result, callOf(invoke, source, [{ kind: 'box', operand: index, type: OBJECT_TYPE }])),
    {
      kind: 'do',
      value: {
        kind: 'assign',
        target: { kind: 'element', array, index, type: type.element },
        value,
        type: type.element,
      },
    },
  ]);
  return { expr: sequence([saveSize, saveInit, saveArray, ...fill], array), type: returns };
}

function reified({ typeArguments: [type], at }: Use): KType {
  if (!type || type.kind === 'unknown') throw new Problem(at, 'The type argument cannot be inferred. Write it in <…>.');
  return type;
}

function filter(receiver: string, result: string, facade: string, takes: string): Callable {
  return declare(`<T> ${receiver}.filterIsInstance(): ${result}<T>`, async (use) => {
    const { classes, at } = use;
    const type = reified(use);
    if (type.isNullable)
      throw new Problem(at, 'filterIsInstance with a nullable type is not supported. Use filter { it is … }.');
    const method = await methodOf(classes, facade, `filterIsInstance(${takes}Ljava/lang/Class;)`);
    const source = required(use.receiver, 'receiver');
    const of: Expr = { kind: 'classObject', of: referenceTypeOf(type), type: OBJECT_TYPE };
    return { expr: callOf(method, undefined, [await toObject(classes, source), of]), type: use.returns };
  });
}

function ofEnum(head: string, method: string): Callable {
  return declare(head, async (use) => {
    const owner = await use.classes.mirror(referenceTypeOf(reified(use)));
    const args = await Promise.all(use.args.flatMap((arg) => (arg ? toObject(use.classes, arg) : [])));
    return {
      expr: callOf(await methodOf(use.classes, await owner.signature(), `${method}(`), undefined, args),
      type: use.returns,
    };
  });
}

async function toTypedArray(use: Use): Promise<KValue> {
  const { classes, returns } = use;
  const method = await methodOf(classes, 'Ljava/util/Collection;', `toArray([${OBJECT}`);
  const empty: Expr = { kind: 'newArray', sizes: [constant(int(0))], type: referenceTypeOf(returns) };
  return { expr: callOf(method, await toObject(classes, required(use.receiver, 'receiver')), [empty]), type: returns };
}

let all: readonly Callable[] | undefined;

export function intrinsics(): readonly Callable[] {
  const itself: Callable['lower'] = (use) => Promise.resolve({ expr: argumentOf(use).expr, type: use.returns });
  return (all ??= [
    declare('<T> arrayOf(vararg elements: Array<T>): Array<T>', itself),
    declare('<T> emptyArray(): Array<T>', newArray),
    declare('<T> arrayOfNulls(size: Int): Array<T?>', newArray),
    declare('<T> Array(size: Int, init: (Int) -> T): Array<T>', newArray),
    ...PRIMITIVES.flatMap((name) => [
      declare(`${name.toLowerCase()}ArrayOf(vararg elements: ${name}Array): ${name}Array`, itself),
      declare(`${name}Array(size: Int): ${name}Array`, newArray),
      declare(`${name}Array(size: Int, init: (Int) -> ${name}): ${name}Array`, newArray),
    ]),
    declare('<T> Collection<T>.toTypedArray(): Array<T>', toTypedArray),
    filter('Iterable<*>', 'List', 'Lkotlin/collections/CollectionsKt;', 'Ljava/lang/Iterable;'),
    filter('Array<*>', 'List', 'Lkotlin/collections/ArraysKt;', `[${OBJECT}`),
    filter(
      'kotlin.sequences.Sequence<*>',
      'kotlin.sequences.Sequence',
      'Lkotlin/sequences/SequencesKt;',
      'Lkotlin/sequences/Sequence;',
    ),
    ofEnum('<T> enumValues(): Array<T>', 'values'),
    ofEnum('<T> enumValueOf(name: String): T', 'valueOf'),
  ]);
}
