// How the language of a frame writes the way to a row.
import { stringLiteral } from '../../java/literals';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Dialect } from './rows';

/** The getter of a Kotlin property. An internal one, or one of a value class, has a suffix. */
export async function getterOf(name: string, owner: TypeMirror): Promise<string | undefined> {
  const getter = /^is[^a-z]/.test(name) ? name : `get${name.charAt(0).toUpperCase()}${name.slice(1)}`;
  const isIt = (method: { name: string; signature: string }): boolean =>
    method.signature.startsWith('()') && method.name.split('$')[0] === getter;
  return (await owner.methods()).find(isIt)?.name;
}

export const JAVA: Dialect = {
  field: (name) => `.${name}`,
  property: (name, owner) => getterOf(name, owner).then((getter) => getter && `.${getter}()`),
  cast: (operand, className) => `((${className}) ${operand})`,
  className: (name) => name,
  string: stringLiteral,
  inList: (index) => `.get(${index})`,
  inCollection: (index) => `.toArray()[${index}]`,
  entry: (index, isOfMap, side) =>
    `${isOfMap ? '.entrySet()' : ''}.toArray()[${index}].${side === 'key' ? 'getKey' : 'getValue'}()`,
  lookUp: (key) => `.get(${key})`,
};

export async function dialectOf(type: TypeMirror): Promise<Dialect> {
  return (await type.isKnownAsKotlin()) ? (await import('./kotlin/dialect')).KOTLIN : JAVA;
}
