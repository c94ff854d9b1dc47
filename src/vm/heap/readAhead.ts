import { ifGoneOr } from '../../jdwp/errors';
import type { Reference, Value } from '../../jdwp/values';
import type { FieldInfo } from '../types/typeMirror';
import type { Heap, HeapReads } from './heap';

/** Bounds what is asked for at a stop before anyone wants it. */
const MAX_READS = 1000;
const MAX_ELEMENTS = 1000;

type Read = (heap: HeapReads) => Promise<readonly Value[]>;
/** The reads that it took to show a stop, by what they read. */
export type Screen = ReadonlyMap<string, Read>;

/**
 * The heap reads of one stop that are made before the editor asks. Other threads may be running, so an answer is used
 * only while it is about as fresh as one asked for now would be, and only if the debugger has changed nothing since.
 */
export class ReadAhead {
  private readonly answers = new Map<string, { values: Promise<readonly Value[]>; isFresh: () => boolean }>();
  private readonly taken = new Set<string>();
  private readonly used = new Map<string, Read>();
  readonly screen: Screen = this.used;

  /** For guessing what the editor will ask. */
  readonly early = this.through((key, read) => this.fresh(key) ?? this.ask(key, read));

  constructor(private readonly heap: Heap) {}

  /** For a request of the editor. One that asks for the same `subject` again wants to see what is new. */
  shown(subject: string): HeapReads {
    const isRepeat = this.taken.has(subject);
    this.taken.add(subject);
    if (isRepeat) this.answers.clear();
    return this.through((key, read) => {
      if (this.used.size < MAX_READS) this.used.set(key, read);
      return this.fresh(key) ?? read(this.heap);
    });
  }

  /** Makes the reads of an earlier stop again, all at once. */
  repeat(screen: Screen): void {
    for (const [key, read] of screen) this.ask(key, read).catch(ifGoneOr('INVALID_INDEX', 'INVALID_LENGTH'));
  }

  private ask(key: string, read: Read): Promise<readonly Value[]> {
    const values = read(this.heap);
    if (this.answers.size < MAX_READS) this.answers.set(key, { values, isFresh: this.heap.freshness() });
    return values;
  }

  private fresh(key: string): Promise<readonly Value[]> | undefined {
    const answer = this.answers.get(key);
    return answer?.isFresh() ? answer.values : undefined;
  }

  private through(take: (key: string, read: Read) => Promise<readonly Value[]>): HeapReads {
    return {
      fields: (object: Reference, fields: readonly FieldInfo[]) =>
        // Reading a field that an edit has added may take a call.
        fields.some(({ added }) => added)
          ? this.heap.fields(object, fields)
          : take(`${object.value} ${fields.map(({ id }) => id).join()}`, (heap) => heap.fields(object, fields)),
      elements: (array: Reference, start: number, count: number) =>
        count > MAX_ELEMENTS
          ? this.heap.elements(array, start, count)
          : take(`${array.value} [${start} ${count}`, (heap) => heap.elements(array, start, count)),
      statics: (fields: readonly FieldInfo[]) =>
        fields.some(({ added }) => added)
          ? this.heap.statics(fields)
          : take(`static ${fields.map(({ owner, id }) => `${owner.id}.${id}`).join()}`, (heap) => heap.statics(fields)),
    };
  }
}
