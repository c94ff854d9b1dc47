// The forms of text that many classes share.
import { escapeUnprintable } from '../../../java/literals';
import type { Value } from '../../../jdwp/values';
import { shortened } from '../../../util/text';
import { UnknownLayout } from '../reader';
import type { Rule, Showing } from './family';

/** Enough for any name or id that is a part of a text. */
const WORD_LIMIT = 200;

export function pad(number: number | bigint, width = 2): string {
  return `${number}`.padStart(width, '0');
}

/** Text from the target, made safe and short enough for its place. */
export function fitted(text: string, { limit }: Showing): string {
  return escapeUnprintable(shortened(text, limit));
}

/** A short string, with no quotes. */
export async function word(string: Value, { reader }: Showing): Promise<string> {
  return escapeUnprintable(await reader.text(string, WORD_LIMIT));
}

export const wordIn =
  (field: string): Rule =>
  async (it, showing) =>
    word(it.value(field), showing);

export const textIn =
  (field: string): Rule =>
  async (it, { reader, limit }) => {
    if (!it.reference(field)) throw new UnknownLayout(field);
    return escapeUnprintable(await reader.text(it.value(field), limit));
  };

export const holding =
  (field: string): Rule =>
  async (it, showing) =>
    `${showing.className}[${await showing.nested(it.value(field))}]`;

export const sameAs =
  (field: string): Rule =>
  async (it, showing) =>
    showing.part(it.value(field));

/** Several texts put together. They are read at once, and a name stands for the text of that field. */
export const madeOf =
  (parts: readonly (string | Rule)[], join: (...texts: string[]) => string): Rule =>
  async (it, showing) =>
    join(
      ...(await Promise.all(parts.map(async (part) => (typeof part === 'string' ? sameAs(part) : part)(it, showing)))),
    );
