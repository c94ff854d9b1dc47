import { codeOnly } from '../../java/source/sourceHeader';

export type LogPart = { readonly text: string } | { readonly code: string };

/** Splits a logpoint's message at its `{expressions}`. `\{`, `{}` and a brace that is never closed are plain text. */
export function splitLogMessage(message: string): LogPart[] {
  const parts: LogPart[] = [];
  let text = '';
  for (let at = 0; at < message.length; at++) {
    const end = message[at] === '{' ? closingBrace(message, at) : -1;
    const code = message.slice(at + 1, Math.max(end, 0));
    if (message[at] === '\\' && /[{}]/.test(message.charAt(at + 1))) text += message[++at];
    else if (!code.trim()) text += message[at];
    else {
      parts.push({ text }, { code });
      [text, at] = ['', end];
    }
  }
  return [...parts, { text }];
}

function closingBrace(message: string, open: number): number {
  const code = codeOnly(message.slice(open));
  for (let at = 0, depth = 0; at < code.length; at++) {
    if (code[at] === '{') depth++;
    else if (code[at] === '}' && --depth === 0) return open + at;
  }
  return -1;
}
