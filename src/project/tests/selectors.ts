// The forms of the attribute `test`.
import { UserError } from '../../util/errors';

export interface Selector {
  /** As the user wrote it. */
  readonly text: string;
  /** With or without its package, and perhaps with `*`. */
  readonly classPart: string;
  /** Empty for the whole class. It may have a `*`. */
  readonly method: string;
  readonly invocation: readonly number[];
}

const FORM =
  /^(?<classPart>[\p{ID_Continue}$.*]+)(?:#(?<methods>[^#()[\]\t\r\n]+)(?:\([^()]*\))?(?<numbers>(?:\[\d+\])*))?$/u;

const SPELLED =
  /^(?<classPart>[\p{ID_Continue}$.*]+)#(?:`(?<quoted>[^`\t\r\n]+)`|(?<bare>[^`[\]\t\r\n]+))(?<numbers>(?:\[\d+\])*)$/u;
/** In a list with such names, a comma ends an entry only if a class and a method follow. */
const NEXT_ENTRY = /,(?=\s*[\p{ID_Continue}$.*]+#)/u;

/** The selector of a test whose name is written as it is, in the form that is read back as that name. */
export function quotedIfOdd(selector: string): string {
  return selector.replace(/^([^#]*#)([^`[]*[,+#()][^`[]*)/, '$1`$2`');
}

/** The parts of a selector with a Kotlin name: one in backticks, or with a space that no list or signature would have. */
function spelledIn(text: string): Partial<Record<string, string>> | undefined {
  const parts = SPELLED.exec(text)?.groups;
  const isWords = /[^\s,+] +[^\s,+]|, \p{Ll}\w*(?![\w.*])/u.test(parts?.bare?.replace(/\([^()]*\)/g, '') ?? '');
  return parts?.quoted || isWords ? parts : undefined;
}

/** A Kotlin name may have the characters by which the build tools tell one test from the next. */
export function forBuildTool(selector: string): string {
  const { classPart, quoted, bare = '' } = spelledIn(selector) ?? {};
  return classPart ? `${classPart}#${(quoted ?? bare).replace(/[,+#!()]/g, '*')}` : selector;
}

/** Undefined if one has a form that only the build tool knows, such as Surefire's `!Slow*` or `%regex[…]`. */
export function selectorsIn(texts: readonly string[]): Selector[] | undefined {
  const lists = texts
    .flatMap((each) => each.split(NEXT_ENTRY))
    .flatMap((each) => (spelledIn(each.trim()) ? each : each.split(/,(?![^(]*\))/)))
    .map((each) => selectorsOf(each.trim()));
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}

function selectorsOf(text: string): Selector[] | undefined {
  if (text === '') throw new UserError('"test" has an empty entry. Name a class, as in com.example.CartTest#adds.');
  const { classPart, quoted, bare, methods = '', numbers = '' } = spelledIn(text) ?? FORM.exec(text)?.groups ?? {};
  if (!classPart || classPart.endsWith('.java')) return undefined;
  const invocation = (numbers.match(/\d+/g) ?? []).map(Number);
  if (invocation.includes(0)) throw new UserError(`No test matches "${text}". Invocations count from 1.`);
  const name = quoted ?? bare?.replace(/\(\)$/, '');
  return (name ? [name] : methods.split('+')).map((method) => ({ text, classPart, method, invocation }));
}

/** Takes binary names. A nested class may be written with a dot, and a name without a package fits in every package. */
export function classMatcher(classPart: string): (className: string) => boolean {
  const source = classPart.replace(/[.$]/g, '\\.').replaceAll('*', '.*');
  const hasPackage = classPart.includes('.') && !/^[\p{Lu}*]/u.test(classPart);
  const pattern = new RegExp(hasPackage ? `^${source}$` : `^(?:[^\\p{Lu}][^.]*\\.)*${source}$`, 'u');
  return (className) => {
    const dotted = className.replaceAll('$', '.');
    return pattern.test(dotted) || (!hasPackage && pattern.test(dotted.slice(className.lastIndexOf('.') + 1)));
  };
}

/** Gradle writes a method as a last part: `CartTest.adds`. */
export function withMethodAtEnd(selector: Selector): Selector | undefined {
  const [, classPart, method] = /^((?:.*\.)?[\p{Lu}*][^.]*)\.([^.\p{Lu}][^.]*)$/u.exec(selector.classPart) ?? [];
  return classPart && method && !selector.method ? { ...selector, classPart, method } : undefined;
}
