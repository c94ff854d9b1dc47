// Kotlin's comments nest, its strings hold code that holds strings, and a name in backticks may hold anything.
import { headerOf, type SourceHeader } from '../sourceHeader';

const IN_CODE = /\/\/.*|^#!.*|\/\*|`[^`\r\n]*`|'(?:\\.[^'\r\n]{0,4}|[^'\\\r\n])'|(?<!\$)\$*"(?:"")?|[{}]/g;
const IN_COMMENT = /\/\*|\*\//g;
const IN_STRING = /\\.|["\r\n]|(?<!\$)\$+\{/g;
const IN_RAW_STRING = /"{3,}|(?<!\$)\$+\{/g;

/** What is open: a comment, a brace in a template, or a string whose templates begin with so many dollar signs. */
interface Open {
  readonly marks: RegExp;
  readonly dollars?: number;
}

/** The text with comments and literals blanked out, templates too. Every other character keeps its place. */
export function kotlinCodeOnly(text: string): string {
  const open: Open[] = [];
  let [code, at] = ['', 0];
  const blankUpTo = (end: number): void => void (code += text.slice(code.length, end).replace(/[^\r\n]/g, ' '));
  for (;;) {
    const { marks, dollars = 1 } = open.at(-1) ?? { marks: IN_CODE };
    marks.lastIndex = at;
    const match = marks.exec(text);
    if (open.length === 0) code += text.slice(code.length, match?.index);
    if (!match) return (blankUpTo(text.length), code);
    const [mark] = match;
    const isCode = open.length === 0 && /^[`{}]/.test(mark);
    at = marks.lastIndex;
    if (isCode) continue;
    if (mark === '/*') open.push({ marks: IN_COMMENT });
    else if (marks === IN_CODE && /^\$*"/.test(mark))
      open.push({ marks: mark.endsWith('"""') ? IN_RAW_STRING : IN_STRING, dollars: mark.indexOf('"') || 1 });
    else if (mark === '{' || (mark.endsWith('${') && marks !== IN_CODE && mark.length > dollars))
      open.push({ marks: IN_CODE });
    else if (/^(\*\/|[}\r\n]|"+)$/.test(mark)) open.pop();
    blankUpTo(at);
  }
}

/** `code` has no comments or literals. */
export function kotlinHeaderOf(code: string): SourceHeader {
  // Only there is `package` or `import` sure to be a keyword.
  const lines = code.match(/(?<=^|;|\)|\])[ \t]*(?:package|import)[ \t][^;\r\n]*/gm) ?? [];
  return headerOf(lines.join(';').replace(/`([^`]*)`/g, '$1'));
}
