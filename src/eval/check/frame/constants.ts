// A final variable with a constant initializer is a constant (JLS 4.12.4), which only the source shows. The source may
// have changed since it was compiled, so its word counts only where the program has the same value.
import type { Instruction } from '../../../java/classfile/bytecode';
import type { ConstantPool } from '../../../java/classfile/constantPool';
import { primitiveLiteral, stringLiteral } from '../../../java/literals';
import { asObject, type Value } from '../../../jdwp/values';
import type { Vm } from '../../../vm/vm';
import { codeOf, type LocalVariable, type MethodMirror } from '../../../vm/types/methodMirror';
import type { FieldInfo } from '../../../vm/types/typeMirror';
import type { Expr } from '../../tree';

export async function hasValue(constant: Expr, value: Value, vm: Vm): Promise<boolean> {
  if (constant.kind !== 'constant' || constant.value === null) return false;
  const { value: wanted } = constant;
  if (typeof wanted !== 'string') return Object.is(wanted.value, value.value);
  const string = asObject(value);
  const excerpt = string && (await vm.strings.excerpt(string, wanted.length));
  return excerpt?.length === wanted.length && excerpt.text === wanted;
}

/** For a variable whose frame is gone: whether its method gives it this value. */
export async function isGivenBy(constant: Expr, { start }: LocalVariable, method: MethodMirror): Promise<boolean> {
  const [code, pool] = await Promise.all([method.instructions(), method.constantPool()]);
  return pushes(code[code.findIndex(({ next }) => next === start) - 1], constant, pool);
}

/** For a field that cannot be read yet: whether a constructor gives it this value. */
export async function isStoredIn(constant: Expr, { owner, name }: FieldInfo): Promise<boolean> {
  const constructors = (await owner.methods()).filter((method) => method.name === '<init>' && !method.added);
  const bodies = Promise.all(constructors.map((method) => codeOf(method).instructions()));
  const [code, pool] = await Promise.all([bodies.then((all) => all.flat()), owner.constantPool()]);
  const store = code.findIndex((each) => each.name === 'putfield' && pool?.member(each.constant ?? 0).name === name);
  return pushes(code[store - 1], constant, pool);
}

function pushes(push: Instruction | undefined, constant: Expr, pool: ConstantPool | undefined): boolean {
  if (!push || constant.kind !== 'constant' || constant.value === null) return false;
  const { value } = constant;
  if (push.name.startsWith('ldc')) {
    const number = typeof value !== 'string' && value.tag === 'C' ? `${value.value}` : undefined;
    return (
      pool?.describe(push.constant ?? 0) ===
      (number ?? (typeof value === 'string' ? stringLiteral(value) : primitiveLiteral(value)))
    );
  }
  const pushed = push.name.endsWith('ipush')
    ? push.numbers?.[0]
    : /^[ilfd]const_(\w+)$/.exec(push.name)?.[1]?.replace('m', '-');
  return typeof value !== 'string' && Number(pushed) === Number(value.value);
}
