import { mapInOrder } from '../../../util/async';
import { Problem, UnknownName } from '../../problem';
import type { TypeNode } from '../syntax/ast';
import {
  bindingsOf,
  functionType,
  someType,
  STAR,
  substitute,
  UNKNOWN,
  type KType,
  type TypeParameter,
} from '../types/types';
import type { Scope } from './scope';

/** Each part of a dotted name costs a question to the JVM. */
export const MAX_NAME_PARTS = 32;

export async function resolveType(node: TypeNode, scope: Scope): Promise<KType> {
  const { name, at, isNullable, projection } = node;
  if (name === '*') return STAR;
  const args = await mapInOrder(node.args, (arg) => resolveType(arg, scope));
  if (name === '->')
    return { ...functionType(args.slice(0, -1), args.at(-1) ?? UNKNOWN, node.hasReceiver), isNullable };
  const isInSource = scope.state.typingAt !== undefined;
  // Looking for a class named T would only cost calls.
  const open = isInSource && name.length === 1 ? undefined : await dottedClass(name, scope);
  if (!open && isInSource) return UNKNOWN;
  if (!open)
    throw new UnknownName(at, `Cannot find the class ${name}. Check its spelling, or write it with its package.`);
  const parameters = parametersOf(open);
  if (args.length > 0 && args.length !== parameters.length)
    throw new Problem(at, `${name} takes ${parameters.length} type argument(s).`);
  const type = substitute(open, bindingsOf(parameters, args));
  return { ...type, isNullable: Boolean(isNullable) || type.isNullable, projection };
}

/** Those of a type as `classNamed` gives it. */
export function parametersOf(open: KType): TypeParameter[] {
  const names = new Set<string>();
  someType(open, (part) => part.kind === 'parameter' && !names.add(part.name));
  return [...names].map((name) => ({ name, bounds: [] }));
}

async function dottedClass(name: string, { site }: Scope): Promise<KType | undefined> {
  const [first = '', ...rest] = name.split('.', MAX_NAME_PARTS);
  let found = await site.classNamed(first);
  let path = first;
  for (const part of rest) {
    const next = await (found ? site.nestedClass(found, part) : site.classNamed((path += `.${part}`)));
    if (found && !next) return undefined;
    found = next;
  }
  return found;
}
