import { StringReference } from '../../jdwp/commands/objects';
import type { ObjectId } from '../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { lazy, PromiseCache } from '../../util/async';
import type { Agent } from '../agent';
import type { Heap, HeapReads } from './heap';
import type { Types } from '../types/types';

const CACHED_STRINGS = 2000;
/** No more of a text is kept, which bounds the cache's memory. */
const CACHED_LENGTH = 1000;

export interface Excerpt {
  readonly text: string;
  /** The length of the whole string. */
  readonly length: number;
}

/** How String and StringBuilder keep their characters: a char[] up to Java 8, then bytes and a coder. */
interface Storage {
  readonly array: Reference;
  readonly bytesPerChar: number;
  readonly length: number;
}

/** Reads strings. Asking the agent for a whole one is unbounded, so the length is learnt first. */
export class Strings {
  private readonly storages = new PromiseCache<ObjectId, Storage | undefined>(CACHED_STRINGS);
  private readonly texts = new PromiseCache<ObjectId, string>(CACHED_STRINGS);

  constructor(
    private readonly agent: Agent,
    private readonly types: Types,
    private readonly heap: Heap,
  ) {}

  whole(string: Reference): Promise<string> {
    return this.agent.send(StringReference.Value, string.value);
  }

  /** Undefined on a JVM that keeps its strings in an unknown way. */
  async length(string: Reference): Promise<number | undefined> {
    return (await this.storages.get(string.value, () => this.storageOf(string, this.heap)))?.length;
  }

  /** At most `limit` characters from the start of a String. */
  async excerpt(string: Reference, limit: number): Promise<Excerpt> {
    const storage = await this.storages.get(string.value, () => this.storageOf(string, this.heap));
    if (storage && storage.length > Math.max(limit, CACHED_LENGTH)) {
      if (limit > CACHED_LENGTH) return this.prefix(storage, limit, this.heap);
      const start = await this.texts.get(
        string.value,
        async () => (await this.prefix(storage, CACHED_LENGTH, this.heap)).text,
      );
      return { text: start.slice(0, limit), length: storage.length };
    }
    const isSmall = storage && storage.length <= CACHED_LENGTH;
    const text = await (isSmall ? this.texts.get(string.value, () => this.whole(string)) : this.whole(string));
    return { text: text.slice(0, limit), length: text.length };
  }

  /** The same for a StringBuilder or StringBuffer. */
  async builderExcerpt(builder: Reference, limit: number, heap: HeapReads): Promise<Excerpt | undefined> {
    const past = await heap.contents?.(builder);
    if (past) return this.excerpt(past.holder, limit);
    const storage = await this.storageOf(builder, heap);
    return storage && this.prefix(storage, limit, heap);
  }

  private async storageOf(object: Reference, heap: HeapReads): Promise<Storage | undefined> {
    const fields = await (await this.types.of(object)).instanceFields();
    const values = await heap.fields(object, fields);
    const field = (name: string): Value | undefined => values[fields.findIndex((each) => each.name === name)];
    const array = asObject(field('value'));
    if (!array) return undefined;
    const bytesPerChar = field('coder')?.value === 1 ? 2 : 1;
    const length = Number(field('count')?.value ?? (await this.heap.length(array)) / bytesPerChar);
    return { array, bytesPerChar, length };
  }

  private async prefix({ array, bytesPerChar, length }: Storage, limit: number, heap: HeapReads): Promise<Excerpt> {
    const count = Math.min(limit, length) * bytesPerChar;
    // Only a short read can have been made ahead.
    const { bytes, areChars } =
      limit > CACHED_LENGTH
        ? await this.heap.packed(array, 0, count)
        : packedElements(await heap.elements(array, 0, count));
    if (areChars) return { text: bytes.toString('utf16le'), length };
    if (bytesPerChar === 1) return { text: bytes.toString('latin1'), length };
    return { text: ((await this.isBigEndian()) ? bytes.swap16() : bytes).toString('utf16le'), length };
  }

  private readonly isBigEndian = lazy(async () => {
    const [utf16] = await this.types.named('Ljava/lang/StringUTF16;');
    const shift = (await utf16?.fields())?.find(({ name }) => name === 'HI_BYTE_SHIFT');
    return shift !== undefined && (await this.heap.field(undefined, shift)).value === 8;
  });
}

/** Elements that were read one by one, as `Heap.packed` gives them. */
export function packedElements(elements: readonly Value[]): { areChars: boolean; bytes: Buffer } {
  const numbers = elements.map(({ value }) => Number(value));
  const areChars = elements[0]?.tag === 'C';
  return { areChars, bytes: areChars ? Buffer.from(Uint16Array.from(numbers).buffer) : Buffer.from(numbers) };
}
