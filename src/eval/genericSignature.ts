// Generic signatures (JVMS 4.7.9.1). The JVM never checks them, so a malformed one counts as absent.
import type { TypeMirror } from '../vm/types/typeMirror';
import {
  ANY,
  descriptorOf,
  erasure,
  fromDescriptor,
  intersection,
  partsOfType,
  variableOf,
  type ClassType,
  type Type,
} from './types';

/** Whatever works on types is recursive. This leaves room for the most dimensions that an array can have. */
const MAX_DEPTH = 300;

export interface Formal {
  readonly name: string;
  readonly bound: Type;
}

interface GenericSignature {
  readonly formals: readonly Formal[];
  readonly parameters: readonly Type[];
  /** A field's type, a method's result and exceptions, or a class's superclass and interfaces. */
  readonly types: readonly Type[];
}

export function parseGeneric(text: string | undefined, seenFrom: TypeMirror | undefined): GenericSignature | undefined {
  if (!text) return undefined;
  let rest = text;
  const take = (pattern: RegExp): string | undefined => {
    const [match] = pattern.exec(rest) ?? [];
    rest = rest.slice(match?.length ?? 0);
    return match;
  };
  const need = (pattern: RegExp): string => {
    const match = take(pattern);
    if (!match) throw new RangeError('malformed signature');
    return match;
  };
  const until = <T>(end: RegExp, item: () => T): T[] => {
    const items: T[] = [];
    while (take(end) === undefined) items.push(item());
    return items;
  };
  const argument = (): Type => {
    const sign = take(/^[*+-]/);
    return sign === '*' ? ANY : sign ? { kind: 'wildcard', bound: type(), isLower: sign === '-' } : type();
  };
  let depth = 0;
  const type = (): Type => {
    if (++depth > MAX_DEPTH) throw new RangeError('signature nested too deeply');
    const result = typeAtDepth();
    depth--;
    return result;
  };
  const typeAtDepth = (): Type => {
    const first = need(/^\^?[[TLZBCSIJFDV]/).slice(-1);
    if (first === '[') return { kind: 'array', element: type() };
    if (first === 'T') return { kind: 'variable', name: need(/^[^;]+;/).slice(0, -1) };
    if (first !== 'L') return fromDescriptor(first);
    let outer: ClassType | undefined;
    let outers = 0;
    do {
      if (++outers > MAX_DEPTH) throw new RangeError('class nested too deeply');
      const descriptor = `${outer ? outer.descriptor.replace(/;$/, '$') : 'L'}${need(/^[^<;.]+/)};`;
      outer = { kind: 'class', descriptor, args: take(/^</) ? until(/^>/, argument) : [], seenFrom, outer };
    } while (need(/^[.;]/) === '.');
    return outer;
  };
  const formal = (): Formal => {
    const name = need(/^[^:]+::?/).replace(/:+/, '');
    const bounds = [type()];
    while (take(/^:/)) bounds.push(type());
    return { name, bound: intersection(bounds) };
  };

  try {
    return {
      formals: take(/^</) ? until(/^>/, formal) : [],
      parameters: take(/^\(/) ? until(/^\)/, type) : [],
      types: until(/^$/, type),
    };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** A capture and an intersection have no signature, and give that of a bound. */
export function signatureOfType(type: Type): string {
  const variable = variableOf(type);
  if (variable) return typeof variable.name === 'string' ? `T${variable.name};` : descriptorOf(erasure(type));
  if (type.kind === 'array') return `[${signatureOfType(type.element)}`;
  if (type.kind === 'wildcard') return type.bound ? (type.isLower ? '-' : '+') + signatureOfType(type.bound) : '*';
  const args = type.kind === 'class' ? type.args.map(signatureOfType).join('') : '';
  return args ? `${descriptorOf(type).slice(0, -1)}<${args}>;` : descriptorOf(type);
}

export function signatureOfFormals(variables: readonly Type[]): string {
  const formals = variables
    .flatMap((type) => variableOf(type) ?? [])
    .map(({ name, upper }) => {
      const bounds = upper.kind === 'class' && !upper.variable ? partsOfType(upper) : [upper];
      return `${name}${bounds.map((bound) => `:${signatureOfType(bound)}`).join('')}`;
    });
  return formals.length > 0 ? `<${formals.join('')}>` : '';
}
