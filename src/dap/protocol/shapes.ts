// A small language for JSON values, from which come their types and their checks.
import { isObject } from '../../config/option';
import { UserError } from '../../util/errors';

const MAX_NESTING = 100;

/** A name that ends in `!` is required. */
export interface Fields {
  readonly [name: string]: Shape;
}
export type Shape = keyof Primitives | readonly [element: Shape] | Fields;

interface Primitives {
  string: string;
  integer: number;
  boolean: boolean;
}

export type TypeOf<S> = S extends keyof Primitives
  ? Primitives[S]
  : S extends readonly [infer Element]
    ? readonly TypeOf<Element>[]
    : { readonly [Key in keyof S as Key extends `${infer Name}!` ? Name : never]: TypeOf<S[Key]> } & {
        readonly [Key in keyof S as Exclude<Key, `${string}!`>]?: TypeOf<S[Key]>;
      };

export const SOURCE = { path: 'string', sourceReference: 'integer' } as const;
export const THREAD = { 'threadId!': 'integer' } as const;
export const FRAME = { 'frameId!': 'integer' } as const;
export const VARIABLE = { 'variablesReference!': 'integer', 'name!': 'string' } as const;

/** The arguments with the types that the handler expects. Clients write an absent value as null, and Lua's `{}` as `[]`. */
export function checkedArguments(command: string, fields: Fields, given: unknown): object {
  if (isTooDeep(given, MAX_NESTING))
    throw new UserError(
      `The arguments of ${command} are nested too deeply: the limit is ${MAX_NESTING} levels.`,
      'badRequest',
    );
  const check = (value: unknown, shape: Shape, path: string): unknown => {
    const refuse = (wanted: string): never => {
      const found = value === undefined ? 'it is missing' : `it is ${JSON.stringify(value).slice(0, 60)}`;
      throw new UserError(`In ${command}, "${path || 'arguments'}" must be ${wanted}, but ${found}.`, 'badRequest');
    };
    if (shape === 'integer') return Number.isSafeInteger(value) ? value : refuse('an integer');
    if (typeof shape === 'string') return typeof value === shape ? value : refuse(`a ${shape}`);
    if (isList(shape))
      return Array.isArray(value)
        ? value.map((each, at) => check(each, shape[0], `${path}[${at}]`))
        : refuse('an array');
    if (!isObject(value) && !(Array.isArray(value) && value.length === 0)) return refuse('an object');
    const result: Record<string, unknown> = { ...value };
    for (const [key, inner] of Object.entries(shape)) {
      const name = key.endsWith('!') ? key.slice(0, -1) : key;
      if (name === key && result[name] === null) result[name] = undefined;
      if (name !== key || result[name] !== undefined)
        result[name] = check(result[name], inner, path ? `${path}.${name}` : name);
    }
    return result;
  };
  return check(given ?? {}, fields, '') as object;
}

function isList(shape: Shape): shape is readonly [Shape] {
  return Array.isArray(shape);
}

function isTooDeep(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((each) => isTooDeep(each, levels - 1));
}
