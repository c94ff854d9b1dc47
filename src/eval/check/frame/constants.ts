// A final variable with a constant initializer is a constant (JLS 4.12.4), which only the source shows. The source may
// have changed since it was compiled, so its word counts only where the program has the same value.
import type { Instruction } from '../../../java/classfile/bytecode';
import { primitiveLiteral, stringLiteral } from '../../../java/literals';
import { asObject, type Value } from '../../../jdwp/values';
import type { Vm } from '../../../vm/vm';
import type { LocalVariable, MethodMirror } from '../../../vm/types/methodMirror';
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
  const [code, pool] = await Promise.all([method.instructions(), method.owner.constantPool()]);
  const push: Instruction | undefined = code[code.findIndex(({ next }) => next === start) - 1];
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
