// What is asked of jvm/edits, which runs in the resident compiler.
import { askCompiler, type Request } from '../../../project/compiler/compilerProcess';
import type { Jdk } from '../../../project/jdk';
import { classOf, type NewClass } from '../classFiles';

/** What is true of the JVM, for the families of an edit. */
export interface Facts {
  readonly loaded: readonly string[];
  readonly uninitialized: readonly string[];
  /** The families in which a class that is not loaded yet can be given in any shape. */
  readonly replaceable: readonly string[];
  /** Each class with a generated subclass that stands for it. */
  readonly proxies: readonly (readonly [string, string])[];
  /** An object can be made without a constructor of its class. */
  readonly canAllocate: boolean;
}

export interface Question {
  /** Whole families, as the compiler wrote them. */
  readonly compiled: readonly Buffer[];
  /** What runs of those families that have no state. */
  readonly running: readonly Buffer[];
  /** Class files that take the place of those on the paths. */
  readonly known: readonly Buffer[];
  readonly paths: readonly string[];
  /** What earlier answers said of each family. */
  readonly states: ReadonlyMap<string, string>;
  /** Without them, each class that runs is taken to be loaded. */
  readonly facts?: Facts;
}

interface Member {
  readonly name: string;
  readonly signature: string;
}

/** A static method of a part. */
export interface Place extends Member {
  readonly holder: string;
}

interface Added extends Member {
  readonly generic: string;
  readonly modifiers: number;
}

export interface AddedField extends Added {
  readonly holder: string;
  /** Where its initializer has not run, it has one `constant` value, gets a `safe` one of its own, or runs it `late`. */
  readonly start: string;
  /** The loaded field that has its values, if it is that one under a new name. */
  readonly loadedName: string | undefined;
}

/** How the source of a class differs from its loaded shape. */
export interface Differences {
  readonly methods: readonly (Added & { readonly place: Place; readonly entry: Place })[];
  readonly fields: readonly AddedField[];
  readonly removed: readonly Member[];
  /** The compiler's name for each lambda, by the JVM's. */
  readonly lambdas: ReadonlyMap<string, string>;
}

export interface Answer {
  readonly refusals: readonly string[];
  /** Supertypes that were not found. The rest is worthless without them. */
  readonly missing: readonly string[];
  readonly notes: readonly string[];
  /** Any other family can run as the compiler wrote it. */
  readonly states: ReadonlyMap<string, string>;
  readonly classes: readonly (NewClass & { isFree: boolean; partNames: string[]; differences: Differences })[];
  readonly parts: readonly NewClass[];
}

/** ASM refuses the class files of a Java that is newer than it. */
export class TooNew extends Error {}

export async function askRewriter(jdk: Jdk, question: Question, signal: AbortSignal): Promise<Answer> {
  const { outcome, output, all } = await askCompiler(jdk, requestFor(question), signal);
  if (outcome !== 'rewritten') throw new (output.includes('class file major version') ? TooNew : Error)(output);
  const rows = (key: string): string[][] => all(key).map((row) => row.split('\t'));
  const [parts, methods, fields, removed, lambdas] = ['partOf', 'method', 'field', 'removed', 'lambda'].map(rows);
  const classes = rows('class').map(([bytes = '', role]) => {
    const found = classOf(Buffer.from(bytes, 'base64'));
    const own = (table: string[][] = []): string[][] =>
      table.filter(([host = '']) => dotted(host) === found.shape.name).map((row) => row.slice(1));
    const differences: Differences = {
      methods: own(methods).map((row) => ({
        ...addedIn(row),
        place: placeIn(row.slice(4)),
        entry: placeIn(row.slice(7)),
      })),
      fields: own(fields).map((row) => ({
        ...addedIn(row),
        holder: dotted(row[4] ?? ''),
        start: row[5] ?? '',
        loadedName: row[6] || undefined,
      })),
      removed: own(removed).map(([name = '', signature = '']) => ({ name, signature })),
      lambdas: new Map(own(lambdas).map(([name = '', compiled = '']) => [name, compiled])),
    };
    return { ...found, isFree: role === 'free', partNames: own(parts).flat().map(dotted), differences };
  });
  return {
    refusals: all('refusal'),
    missing: all('missing').map(dotted),
    notes: all('note'),
    states: new Map(rows('state').map(([family = '', state = '']) => [dotted(family), state])),
    classes,
    parts: all('part').map((bytes) => classOf(Buffer.from(bytes, 'base64'))),
  };
}

function requestFor({ compiled, running, known, paths, states, facts }: Question): Request {
  const each = (key: string, values: readonly string[] = []): Request => values.map((value) => [key, value]);
  const files = (key: string, values: readonly Buffer[]): Request =>
    values.map((bytes) => [key, bytes.toString('base64')]);
  return [
    ['task', 'rewrite'],
    ...files('compiled', compiled),
    ...files('running', running),
    ...files('known', known),
    ...each('path', paths),
    ...each(
      'state',
      [...states].map(([family, state]) => `${slashed(family)}\t${state}`),
    ),
    ...each('loaded', facts?.loaded.map(slashed)),
    ...each('uninitialized', facts?.uninitialized.map(slashed)),
    ...each('replaceable', facts?.replaceable.map(slashed)),
    ...each(
      'proxy',
      facts?.proxies.map((names) => slashed(names.join('\t'))),
    ),
    ['canAllocate', `${facts?.canAllocate}`],
  ];
}

function addedIn([name = '', signature = '', generic = '', modifiers]: readonly string[]): Added {
  return { name, signature, generic, modifiers: Number(modifiers) };
}

function placeIn([holder = '', name = '', signature = '']: readonly string[]): Place {
  return { holder: dotted(holder), name, signature };
}

function dotted(name: string): string {
  return name.replaceAll('/', '.');
}

function slashed(name: string): string {
  return name.replaceAll('.', '/');
}
