import { UserError } from '../util/errors';

/** Splits a command line at spaces outside quotes. A backslash escapes only a quote, so Windows paths need no doubling. */
export function splitWords(line: string, name: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const isApostrophe = character === "'" && !line.includes("'", at + 1);
    if (character === '\\' && line[at + 1] === '"' && quote !== "'") word = `${word ?? ''}${line[++at]}`;
    else if (character === quote) quote = undefined;
    else if (!quote && /["']/.test(character) && !isApostrophe) [quote, word] = [character, word ?? ''];
    else if (quote || !/\s/.test(character)) word = (word ?? '') + character;
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  if (quote)
    throw new UserError(`"${name}" has a ${quote} that is never closed. Close it, or give the arguments as an array.`);
  return word === undefined ? words : [...words, word];
}
