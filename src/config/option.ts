// The kinds of option. Each carries its JSON schema and its validation, so that the two cannot drift apart.
import { UserError } from '../util/errors';

export interface Kind<T> {
  readonly schema: Readonly<Record<string, unknown>>;
  /** Completes "must be …". */
  readonly expected: string;
  /** Undefined if the value is not of this kind. */
  read(value: unknown, name: string): T | undefined;
}

interface Option<T> {
  readonly kind: Kind<unknown>;
  readonly description: string;
  readonly fallback: T;
}

export type Table = Readonly<Record<string, Option<unknown>>>;
export type Values<T extends Table> = { readonly [Name in keyof T]: T[Name]['fallback'] };

export function option<T>(kind: Kind<T>, description: string): Option<T | undefined>;
export function option<T>(kind: Kind<T>, description: string, fallback: NoInfer<T>): Option<T>;
export function option<T>(kind: Kind<T>, description: string, fallback?: T): Option<T | undefined> {
  return { kind, description, fallback };
}

/** Attributes that the table lacks are ignored: editors add their own. Null and "" count as absent. */
export function readTable<T extends Table>(table: T, given: unknown, prefix = ''): Values<T> {
  const entries = Object.entries(table).map(([name, { kind, fallback }]) => {
    const value = isObject(given) ? given[name] : undefined;
    if (value === undefined || value === null || value === '') return [name, fallback];
    const read = kind.read(value, prefix + name);
    if (read === undefined) {
      throw new UserError(
        `"${prefix}${name}" must be ${kind.expected}, but it is ${JSON.stringify(value).slice(0, 80)}.`,
      );
    }
    return [name, read];
  });
  return Object.fromEntries(entries) as Values<T>;
}

export function schemaOf(table: Table): Record<string, object> {
  const describe = ({ kind, description, fallback }: Option<unknown>): object => ({
    ...kind.schema,
    markdownDescription: description,
    default: fallback,
  });
  return Object.fromEntries(Object.entries(table).map(([name, each]) => [name, describe(each)]));
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const text: Kind<string> = {
  schema: { type: 'string' },
  expected: 'a string',
  read: (value) => (typeof value === 'string' ? value : undefined),
};

export const flag: Kind<boolean> = {
  schema: { type: 'boolean' },
  expected: 'true or false',
  read: (value) => (typeof value === 'boolean' ? value : undefined),
};

export const texts: Kind<readonly string[]> = {
  schema: { type: 'array', items: text.schema },
  expected: 'an array of strings',
  read: (value) => (Array.isArray(value) && value.every((item) => typeof item === 'string') ? value : undefined),
};

/** An array of strings, or one string that `split` turns into an array. */
export function textOrTexts(
  split: (value: string, name: string) => string[] = (value) => [value],
): Kind<readonly string[]> {
  return {
    schema: { type: ['string', 'array'], items: text.schema },
    expected: 'a string or an array of strings',
    read: (value, name) => (typeof value === 'string' ? split(value, name) : texts.read(value, name)),
  };
}

/** Digits in a string count too, since variables such as `${input:port}` give strings. */
export function integer(min: number, max: number): Kind<number> {
  return {
    schema: { type: ['integer', 'string'], minimum: min, maximum: max },
    expected: `a whole number from ${min} to ${max}`,
    read(value) {
      const number = typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
      return typeof number === 'number' && Number.isInteger(number) && number >= min && number <= max
        ? number
        : undefined;
    },
  };
}

export function oneOf<const T extends string>(...choices: T[]): Kind<T> {
  return {
    schema: { type: 'string', enum: choices },
    expected: `one of ${choices.map((choice) => `"${choice}"`).join(', ')}`,
    read: (value) => choices.find((choice) => choice === value),
  };
}

export function group<T extends Table>(table: T): Kind<Values<T>> {
  return {
    schema: { type: 'object', properties: schemaOf(table) },
    expected: 'an object',
    read: (value, name) => (isObject(value) ? readTable(table, value, `${name}.`) : undefined),
  };
}

export function mapOf<T>(kind: Kind<T>): Kind<Readonly<Record<string, T>>> {
  return {
    schema: { type: 'object', additionalProperties: kind.schema },
    expected: `an object in which each value is ${kind.expected}`,
    read(value, name) {
      if (!isObject(value)) return undefined;
      const entries = Object.entries(value).map(([key, item]) => [key, kind.read(item, `${name}.${key}`)] as const);
      return entries.every(([, item]) => item !== undefined)
        ? (Object.fromEntries(entries) as Record<string, T>)
        : undefined;
    },
  };
}
