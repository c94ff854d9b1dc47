// The whole of a value as a text, for an editor's tab or the clipboard. No code runs in the target.
import { asObject, type Value } from '../../../jdwp/values';
import { UserError } from '../../../util/errors';
import { isPresent, type PastHeap } from '../../../vm/heap/pastHeap';
import type { Mirrors } from '../../../vm/mirrors';
import { Previews } from '../previews';
import { Reader } from '../reader';
import { bytesOf, charactersOf } from './contents';
import { jsonOf, type JsonLimits } from './json';
import { hexDump, languageOf, textOfBytes, type Language } from './textForms';

export interface ValueDocument {
  readonly text: string;
  readonly language: Language;
  /** Says what is left out, or is not of the time that is shown. */
  readonly cut?: string;
}

export const DOCUMENT_LIMITS: JsonLimits = { values: 20_000, levels: 50, characters: 5_000_000 };
/** A hex dump takes about this many characters for each byte. */
const HEX_DUMP_GROWTH = 5;

const counted = (count: number): string => count.toLocaleString('en-US');

function cutOf(shown: number, length: number, unit: string): string | undefined {
  return shown < length
    ? `This is the first ${counted(shown)} of ${counted(length)} ${unit}. To see more, give an expression for a later part.`
    : undefined;
}

async function asJson(reader: Reader, value: Value, limits: JsonLimits, signal: AbortSignal): Promise<ValueDocument> {
  if (value.tag === 'V') throw new UserError('This expression has no value. Give one that has.');
  const previews = new Previews(reader, { hex: false, isQualified: false, isLogical: true });
  const { text, passedLimits } = await jsonOf(previews, value, limits, signal);
  const passed = passedLimits.map((name) => `${counted(limits[name])} ${name}`).join(' and ');
  const cut = passed
    ? `The JSON is cut at its limit of ${passed}, where it has "…". To see more, choose a part of the value.`
    : undefined;
  return { text, language: 'json', cut };
}

async function inOwnForm(
  reader: Reader,
  value: Value,
  limits: JsonLimits,
  signal: AbortSignal,
): Promise<ValueDocument> {
  const object = asObject(value);
  const characters = object && (await charactersOf(reader, object, limits.characters));
  if (characters) {
    const { text, length } = characters;
    return { text, language: languageOf(text), cut: cutOf(text.length, length, 'characters') };
  }
  const found = object && (await bytesOf(reader, object, limits.characters));
  if (!found) return asJson(reader, value, limits, signal);
  const { bytes, length } = found;
  const text = textOfBytes(bytes, bytes.length < length);
  if (text !== undefined) return { text, language: languageOf(text), cut: cutOf(bytes.length, length, 'bytes') };
  const dumped = bytes.subarray(0, limits.characters / HEX_DUMP_GROWTH);
  return { text: hexDump(dumped), language: 'plaintext', cut: cutOf(dumped.length, length, 'bytes') };
}

/** With `past`, it is the value of that time. A mark would spoil the text, so a doubt is told beside it. */
const documentBy =
  (write: typeof asJson) =>
  async (
    vm: Mirrors,
    value: Value,
    limits: JsonLimits,
    signal: AbortSignal,
    past?: PastHeap,
  ): Promise<ValueDocument> => {
    const document = await write(new Reader(vm, past), value, limits, signal);
    if (!isPresent(value) && !past?.doubted.size) return document;
    const doubt = 'Some or all of this is the present value, since the recording does not have that of the past.';
    return { ...document, cut: [doubt, document.cut].filter(Boolean).join(' ') };
  };

export const jsonDocument = documentBy(asJson);
/** A text as it is, bytes as text or as a hex dump, and anything else as JSON. */
export const valueDocument = documentBy(inOwnForm);
