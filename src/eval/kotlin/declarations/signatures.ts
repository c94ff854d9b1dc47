import { builtinType } from '../types/builtins';
import { required } from '../../../util/errors';
import type { Callable } from './declarations';

const SIGNATURE = /^(?:<(\w)> )?(?:(\S+)\.)?([\w<>]+)(?:\((.*)\))?: (.+)$/;

/** A built-in declaration from its head, such as `<T> Array<T>.get(index: Int): T`. With no parentheses, it is a property. */
export function declare(head: string, lower: Callable['lower']): Callable {
  const [, typeParameter, receiver, name = '', parameters, returns = ''] = required(
    SIGNATURE.exec(head) ?? undefined,
    head,
  );
  return {
    name,
    isProperty: parameters === undefined,
    typeParameters: typeParameter ? [{ name: typeParameter, bounds: [] }] : [],
    receiver: receiver ? builtinType(receiver) : undefined,
    parameters: (parameters ? parameters.split(/, (?=\w+:)/) : []).map((each) => {
      const [, vararg, own = '', type = ''] = /^(vararg )?(\w+): (.+)$/.exec(each) ?? [];
      return { name: own, type: builtinType(type), isVararg: Boolean(vararg) };
    }),
    returns: builtinType(returns),
    lower,
  };
}
