// JUnit and TestNG tests in a source file, found without parsing it.

interface TestMark {
  /** Of the name of the class or method. */
  readonly offset: number;
  /** Such as `Outer$Inner`, without the package. */
  readonly className: string;
  readonly method: string | undefined;
}

const NAME = String.raw`[\p{ID_Continue}$]+`;
const TOKEN = new RegExp(
  String.raw`(?<![.\w$])(?:class|interface|enum|record)\s+(?<type>${NAME})|@\s*(?<annotation>[\p{ID_Continue}$.]+)|(?<call>${NAME})(?=\s*\()|[(){};]`,
  'gu',
);
const TEST_ANNOTATION = /(^|\.)(Test|ParameterizedTest|RepeatedTest|TestFactory|TestTemplate)$/;

/** Each test method, after the classes that hold it. `code` has no comments or literals. */
export function testsIn(code: string): TestMark[] {
  const marks = new Set<TestMark>();
  /** A class for each open brace of one that can be run, and undefined for any other brace. */
  const open: (TestMark | undefined)[] = [];
  let declared: TestMark | undefined;
  let isTest = false;
  let parentheses = 0;
  for (const match of code.matchAll(TOKEN)) {
    const [text] = match;
    const { type, annotation, call } = match.groups ?? {};
    const outer = open.at(-1);
    if (text === '(' || text === ')') parentheses += text === '(' ? 1 : -1;
    // The arguments of an annotation may have braces and annotations of their own.
    else if (parentheses > 0) continue;
    else if (annotation) isTest ||= TEST_ANNOTATION.test(annotation);
    else if (type && (outer || open.length === 0)) {
      const isAbstract = /\babstract\b[^;{}]*$/.test(code.slice(Math.max(0, match.index - 40), match.index));
      const className = outer ? `${outer.className}$${type}` : type;
      const offset = match.index + text.length - type.length;
      declared = isAbstract || !text.startsWith('class') ? undefined : { offset, className, method: undefined };
    } else if (call && isTest && outer && !declared) {
      for (const each of open) if (each) marks.add(each);
      marks.add({ offset: match.index, className: outer.className, method: call });
      isTest = false;
    } else if (/^[{};]$/.test(text)) {
      if (text === '{') open.push(declared);
      if (text === '}') open.pop();
      [declared, isTest] = [undefined, false];
    }
  }
  return [...marks];
}
