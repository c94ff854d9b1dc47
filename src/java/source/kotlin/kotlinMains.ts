// The classes by which the JVM knows a Kotlin file's top-level code, and those in which it can start.
import { kotlinHeadsIn, type FunctionHead, type KotlinType } from './kotlinHeads';

export interface KotlinText {
  /** The name of the file, without `.kt`. */
  readonly stem: string;
  readonly text: string;
  /** The text without comments and literals. */
  readonly code: string;
}

export interface KotlinMain {
  /** Such as `MainKt` or `Outer$Inner`, without the package. */
  readonly className: string;
  /** Of the function's name. */
  readonly offset: number;
}

const ARGUMENTS =
  /^(?:@\S+\s+)*(?:vararg\s+\S+\s*:\s*(?:kotlin\.)?String\??|[^\s:]+\s*:\s*(?:kotlin\.)?Array\s*<\s*(?:out\s+)?(?:kotlin\.)?String\??\s*>\??)\s*,?$/;

/** The simple name of the class that has the file's top-level functions and properties. */
export function facadeOf({ stem, text, code }: KotlinText): string {
  const named = /@file\s*:\s*(?:\[[^\]]*?)?(?:kotlin\.jvm\.)?JvmName\s*\(/.exec(code);
  const given = named && /^[^")]*"([^"]+)"/.exec(text.slice(named.index + named[0].length))?.[1];
  const name = stem.replace(/[^\p{L}\p{Nd}]/gu, '_').replace(/^\p{Nd}/u, '_$&');
  return given ?? `${name.replace(/^./, (first) => first.toUpperCase())}Kt`;
}

/** A top-level `main` comes first. */
export function kotlinMainsIn(file: KotlinText): KotlinMain[] {
  if (!/\bmain\b/.test(file.code)) return [];
  const { methods, nested } = kotlinHeadsIn(file.code);
  // Where a file has both forms, the one with arguments runs.
  const topLevel = methods.find(takesArguments) ?? methods.find((each) => isMain(each) && !each.hasParameters);
  return [
    ...(topLevel ? [{ className: facadeOf(file), offset: topLevel.offset }] : []),
    ...nested.flatMap((type) => mainsOf(type, type.name)),
  ];
}

function mainsOf(type: KotlinType, className: string): KotlinMain[] {
  const holders = [type, ...type.nested].filter(({ kind }, at) => kind === (at === 0 ? 'object' : 'companion'));
  const main = holders
    .flatMap(({ methods }) => methods)
    .find((each) => takesArguments(each) && each.annotations.includes('JvmStatic'));
  return [
    ...(main ? [{ className, offset: main.offset }] : []),
    ...type.nested.flatMap((inner) => mainsOf(inner, `${className}$${inner.name}`)),
  ];
}

function isMain({ name, hasReceiver, modifiers }: FunctionHead): boolean {
  return name === 'main' && !hasReceiver && modifiers.includes('public');
}

function takesArguments(head: FunctionHead): boolean {
  return isMain(head) && ARGUMENTS.test(head.parameters);
}
