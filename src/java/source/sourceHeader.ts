// What can be learnt from Java source without parsing it.

interface Import {
  /** Without the `.*`. */
  readonly name: string;
  readonly isStatic: boolean;
  readonly onDemand: boolean;
}

export interface SourceHeader {
  readonly packageName: string;
  readonly imports: readonly Import[];
  /** The modules of `import module` declarations. */
  readonly modules: readonly string[];
}

/** No literal starts at an escaped quote. Trying each of those in an unclosed one would take quadratic time. */
const COMMENT_OR_LITERAL =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?<!\\")(?:""(?:\\[^]|[^\\])*?"""|(?:\\.|[^"\\\n])*")|'(?<!\\')(?:\\.|[^'\\\n])*'/g;
const NAME = String.raw`[\p{ID_Continue}$]+(?:\s*\.\s*[\p{ID_Continue}$]+)*`;
const DECLARED =
  /[\p{ID_Continue}$>\]](?<!\b(?:return|new|else|throw|yield|assert)|->)[ \t]+([\p{ID_Continue}$]+)(?=\s*\()/gu;

/** The text with comments and literals blanked out. Every other character keeps its place. */
export function codeOnly(text: string): string {
  return text.replace(COMMENT_OR_LITERAL, (match) => match.replace(/[^\r\n]/g, ' '));
}

export function headerOf(code: string): SourceHeader {
  const compact = (name = ''): string => name.replace(/\s/g, '');
  const declared = [
    ...code.matchAll(new RegExp(String.raw`\bimport\s+(?:(static|module)\s+)?(${NAME})(\s*\.\s*\*)?`, 'gu')),
  ];
  return {
    packageName: compact(new RegExp(String.raw`\bpackage\s+(${NAME})`, 'u').exec(code)?.[1]),
    imports: declared
      .filter((match) => match[1] !== 'module')
      .map(([, kind, name, star]) => ({
        name: compact(name),
        isStatic: kind === 'static',
        onDemand: star !== undefined,
      })),
    modules: declared.filter((match) => match[1] === 'module').map((match) => compact(match[2])),
  };
}

/** The names of the types declared at any depth, in source order. */
export function declaredTypes(code: string): string[] {
  return [...code.matchAll(/(?<![.\w$])(?:class|interface|enum|record|object|trait)\s+([\p{ID_Continue}$]+)/gu)].map(
    (match) => match[1] as string,
  );
}

/** The first line, from 1, that declares a method of this name. A call has no type or modifier before the name. */
export function declarationLine(text: string, method: string): number | undefined {
  const code = codeOnly(text);
  const named = [...code.matchAll(DECLARED)].find(([, name]) => name === method);
  return named && code.slice(0, named.index).split(/\r\n?|\n/).length;
}

export function moduleNameOf(code: string): string | undefined {
  return new RegExp(String.raw`\bmodule\s+(${NAME})\s*\{`, 'u').exec(code)?.[1];
}

const MODIFIERS = String.raw`(?:final\s+|@[\w$.]+\b\s*(?:\([^()]*\)\s*)?){0,8}`;
const MAIN = new RegExp(
  String.raw`\bvoid\s+main\s*\(\s*(?:\)|${MODIFIERS}(?:java\.lang\.)?String\s*${MODIFIERS}(?:\[\s*\]|\.\.\.|[\w$]+\s*\[))`,
);

export function declaresMain(code: string): boolean {
  return MAIN.test(code);
}

/** The simple name of the first class that the code extends. */
export function superclassIn(code: string): string | undefined {
  return /\bclass\s+[\w$]+\s+extends\s+([\w$.]+)/.exec(code)?.[1]?.split('.').at(-1);
}

/** The start of a name at the end of a text, which is what a completion replaces. */
export function typedName(before: string): string {
  return /[\p{ID_Continue}$]*$/u.exec(before)?.[0] ?? '';
}
