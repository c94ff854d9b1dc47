// The members of the built-in classes, under the names that Kotlin gives them.
import { required } from '../../../util/errors';
import { BOOLEAN as JVM_BOOLEAN, INT as JVM_INT } from '../../types';
import type { Expr } from '../../tree';
import { callOf, methodOf, toJvm, toNumber, toObject } from '../conversions';
import { callEquals, textOf } from '../equality';
import { builtinType, elementOf, referenceTypeOf, type Builtin } from '../types/builtins';
import { ANY, classType, FUNCTION, UNKNOWN, type KClassType, type KType, type TypeParameter } from '../types/types';
import { unit, type KValue } from '../values';
import type { Callable, ClassFacts, Use } from './declarations';
import { callGetter, callMethod } from './jvmMembers';
import { primitiveMembers } from './primitives';
import { declare } from './signatures';

/** After `=` comes the start of the JVM's name and descriptor, where the name alone does not tell the method. */
const MAPPED: Partial<Record<string, string>> = {
  Comparable: 'compareTo(other: T): Int',
  Number: ['Byte', 'Short', 'Int', 'Long', 'Float', 'Double']
    .map((to) => `to${to}(): ${to} = ${to.toLowerCase()}Value(`)
    .join(';'),
  CharSequence:
    'length: Int; get(index: Int): Char = charAt(; subSequence(startIndex: Int, endIndex: Int): CharSequence',
  String: 'length: Int; get(index: Int): Char = charAt(',
  Enum: 'name: String; ordinal: Int',
  Throwable: 'message: String? = getMessage(; cause: Throwable? = getCause(',
  Iterable: 'iterator(): Iterator<T>',
  MutableIterable: 'iterator(): MutableIterator<T>',
  Iterator: 'hasNext(): Boolean; next(): E',
  Collection:
    'size: Int; isEmpty(): Boolean; contains(element: E): Boolean; containsAll(elements: Collection<E>): Boolean',
  MutableCollection: `add(element: E): Boolean; remove(element: E): Boolean; addAll(elements: Collection<E>): Boolean;
    removeAll(elements: Collection<E>): Boolean; retainAll(elements: Collection<E>): Boolean`,
  List: `get(index: Int): E; indexOf(element: E): Int; lastIndexOf(element: E): Int;
    subList(fromIndex: Int, toIndex: Int): List<E>`,
  MutableList: `add(index: Int, element: E): Unit = add(I; set(index: Int, element: E): E; removeAt(index: Int): E = remove(I;
    subList(fromIndex: Int, toIndex: Int): MutableList<E>`,
  Map: `size: Int; isEmpty(): Boolean; get(key: K): V?; containsKey(key: K): Boolean; containsValue(value: V): Boolean;
    getOrDefault(key: K, defaultValue: V): V; keys: Set<K> = keySet(; values: Collection<V>;
    entries: Set<Map.Entry<K, V>> = entrySet(`,
  MutableMap: `put(key: K, value: V): V?; remove(key: K): V? = remove(Ljava/lang/Object;); keys: MutableSet<K> = keySet(;
    values: MutableCollection<V>; entries: MutableSet<MutableMap.MutableEntry<K, V>> = entrySet(`,
  Map$Entry: 'key: K = getKey(; value: V = getValue(',
};

const selfOf = ({ dispatch }: Use): KValue => required(dispatch, 'receiver');
const argumentOf = ({ args }: Use, at = 0): KValue => required(args[at], 'argument');

function mapped(jvm: string, row: string): Callable {
  const [head = '', start] = row.trim().split(' = ');
  const callable: Callable = declare(head, async (use) => {
    const method = await methodOf(use.classes, jvm, start ?? `${callable.name}(`);
    const declared = { parameters: callable.parameters.map(({ type }) => type), returns: callable.returns };
    return (callable.isProperty ? callGetter : callMethod)(use, method, declared);
  });
  return callable;
}

function ofAny(): Callable[] {
  const orSuper = (head: string, lower: Callable['lower']): Callable => {
    const virtual = mapped('Ljava/lang/Object;', head);
    return declare(head, (use) => (use.isSuper ? virtual.lower(use) : lower(use)));
  };
  const call = async (use: Use, owner: string, head: string, isStatic: boolean): Promise<KValue> => {
    const [method, self] = [await methodOf(use.classes, owner, head), await toObject(use.classes, selfOf(use))];
    return { expr: isStatic ? callOf(method, undefined, [self]) : callOf(method, self, []), type: use.returns };
  };
  return [
    orSuper('toString(): String', (use) => textOf(use.classes, [selfOf(use)])),
    orSuper('hashCode(): Int', (use) => call(use, 'Ljava/util/Objects;', 'hashCode(', true)),
    orSuper('equals(other: Any?): Boolean', async (use) => ({
      expr: await callEquals(use.classes, selfOf(use), argumentOf(use)),
      type: use.returns,
    })),
    declare('javaClass: Class<*>', (use) => call(use, 'Ljava/lang/Object;', 'getClass(', false)),
  ];
}

function ofArray(builtin: Builtin, element: string): Callable[] {
  const arrayOf = (use: Use): Promise<Expr> => {
    const self = selfOf(use);
    return toJvm(
      use.classes,
      self,
      self.expr.type.kind === 'array' ? self.expr.type : referenceTypeOf(classType(builtin.name)),
    );
  };
  const place = async (use: Use): Promise<Expr> => {
    const array = await arrayOf(use);
    const type = array.type.kind === 'array' ? array.type.element : JVM_BOOLEAN;
    return { kind: 'element', array, index: await toNumber(use.classes, argumentOf(use), 'I'), type };
  };
  return [
    declare('size: Int', async (use) => ({
      expr: { kind: 'length', array: await arrayOf(use), type: JVM_INT },
      type: use.returns,
    })),
    declare(`get(index: Int): ${element}`, async (use) => ({ expr: await place(use), type: use.returns })),
    declare(`iterator(): Iterator<${element}>`, async (use) => {
      const [facade, start] = element === 'T' ? ['ArrayIteratorKt', '[L'] : ['ArrayIteratorsKt', builtin.jvm];
      const method = await methodOf(use.classes, `Lkotlin/jvm/internal/${facade};`, `iterator(${start}`);
      return { expr: callOf(method, undefined, [await arrayOf(use)]), type: use.returns };
    }),
    declare(`set(index: Int, value: ${element}): Unit`, async (use) => {
      const target = await place(use);
      const value = await toJvm(use.classes, argumentOf(use, 1), target.type);
      return unit({ kind: 'do', value: { kind: 'assign', target, value, type: target.type } });
    }),
  ];
}

function membersOf(builtin: Builtin): Callable[] {
  const name = builtin.name.replace(/.*\//, '');
  if (builtin.tag) return primitiveMembers(builtin.tag);
  if (name === 'Any') return ofAny();
  if (elementOf(classType(builtin.name))) return ofArray(builtin, name.replace('Array', '') || 'T');
  const rows = (MAPPED[name]?.split(/;(?!\))/) ?? []).map((row) => mapped(builtin.jvm, row));
  const plus = (): Callable =>
    declare('plus(other: Any?): String', (use) => textOf(use.classes, [selfOf(use), argumentOf(use)]));
  return name === 'String' ? [...rows, plus()] : rows;
}

function factsWith(members: readonly Callable[], facts: Omit<ClassFacts, 'named' | 'names'>): ClassFacts {
  return {
    ...facts,
    named: (name) => Promise.resolve(members.filter((each) => each.name === name)),
    names: () => Promise.resolve(members.map(({ name }) => name)),
  };
}

const made = new Map<Builtin, ClassFacts>();

export function builtinClass(builtin: Builtin): ClassFacts {
  const typeParameters = builtin.parameters.map((each): TypeParameter => {
    const [name = '', variance] = each.split(' ').reverse();
    return { name, variance: variance as TypeParameter['variance'], bounds: [] };
  });
  const facts =
    made.get(builtin) ??
    factsWith(membersOf(builtin), {
      typeParameters,
      supertypes: builtin.supertypes.map((each) => builtinType(each) as KClassType),
      isFinal: Boolean(builtin.tag) || /\/(String|Nothing|\w*Array)$/.test(builtin.name),
    });
  made.set(builtin, facts);
  return facts;
}

/** Undefined unless the name is that of a function type. */
export function functionClass({ name, seenFrom }: KClassType): ClassFacts | undefined {
  const arity = name.startsWith(FUNCTION) ? Number(name.slice(FUNCTION.length)) : NaN;
  if (!Number.isInteger(arity)) return undefined;
  const inputs = Array.from({ length: arity }, (_, at) => `P${at + 1}`);
  const parameter = (own: string): KType => ({ kind: 'parameter', name: own });
  const invoke: Callable = {
    name: 'invoke',
    typeParameters: [],
    parameters: inputs.map((own) => ({ name: '', type: parameter(own) })),
    returns: parameter('R'),
    async lower(use) {
      const mirror = await use.classes.mirror(referenceTypeOf({ ...classType(name), seenFrom }));
      const method = required((await mirror.methods())[0], 'invoke');
      return callMethod(use, method, { parameters: inputs.map(() => ANY), returns: UNKNOWN });
    },
  };
  const typeParameters = [...inputs, 'R'].map((own): TypeParameter => ({
    name: own,
    variance: own === 'R' ? 'out' : 'in',
    bounds: [],
  }));
  return factsWith([invoke], { typeParameters, supertypes: [], isFinal: false });
}
