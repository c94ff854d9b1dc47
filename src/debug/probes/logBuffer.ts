// Reads the agent's LogRing, whose comment has the format.
import { escapeUnprintable } from '../../java/literals';
import { ifGone } from '../../jdwp/errors';
import { asObject, type Reference } from '../../jdwp/values';
import { Queue, settlesWithin } from '../../util/async';
import { required } from '../../util/errors';
import { shortened } from '../../util/text';
import { memberNamed, type FieldInfo } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { DebugListener, Origin } from '../context';
import { EXCEPTION_TEXT_LIMIT, LOG_LIMIT, thrownText } from '../expressions';

const LOOK_MS = 50;
/** An editor's console takes no more. What the program logs beyond that fills the buffer, and is dropped there. */
const LINES_PER_MS = 20;
const LINES_PER_MESSAGE = 500;

/** What the debugger keeps of a logpoint whose values come from the target. */
export interface LogFormat {
  readonly loggedValues: readonly unknown[];
  readonly origin: Origin | undefined;
  lineOf(values: readonly (string | Error)[]): string;
}

interface Line {
  readonly text: string;
  readonly origin?: Origin;
}

/** The messages of hot logpoints. Their threads do not wait for the debugger, which collects them. */
export class LogBuffer {
  readonly formats = new Map<number, LogFormat>();
  private readonly reads = new Queue();
  private position = 0;
  private toldDropped = 0;

  private constructor(
    private readonly vm: Vm,
    private readonly listener: DebugListener,
    private readonly ring: Reference,
    private readonly chars: Reference,
    private readonly fields: Record<'dropped' | 'written' | 'read', FieldInfo>,
  ) {}

  static async open(vm: Vm, listener: DebugListener, ring: Reference): Promise<LogBuffer> {
    const all = await (await vm.types.of(ring)).fields();
    const named = (name: string): FieldInfo => memberNamed(all, name);
    const chars = required(asObject(await vm.heap.field(ring, named('chars'))), 'chars');
    // The JVM waits at its death for what is left to be read.
    await vm.requests.add({ kind: 'vmDeath', modifiers: [], suspendAll: true, handle: () => undefined }).ready;
    const fields = { dropped: named('dropped'), written: named('written'), read: named('read') };
    const buffer = new LogBuffer(vm, listener, ring, chars, fields);
    buffer.keepReading().catch(ifGone);
    return buffer;
  }

  /** Prints all that was logged before this call. Gives the number of lines. */
  flush(): Promise<number> {
    return this.reads.run(async () => {
      const lines = await this.read();
      for (let start = 0, end = 1; start < lines.length; end++) {
        const { origin } = lines[start] as Line;
        if (end < lines.length && lines[end]?.origin === origin && end - start < LINES_PER_MESSAGE) continue;
        await this.listener.logged(
          lines
            .slice(start, end)
            .map(({ text }) => text)
            .join('\n'),
          origin,
        );
        start = end;
      }
      return lines.length;
    });
  }

  private async keepReading(): Promise<void> {
    for (let count = 0; !(await settlesWithin(this.vm.closed, Math.max(LOOK_MS, count / LINES_PER_MS)));)
      count = await this.flush();
  }

  private async read(): Promise<Line[]> {
    const { heap } = this.vm;
    const { ring, chars, fields, position } = this;
    // In this order, so that all lines from before the last drop are among those read.
    const [dropped = 0, written = 0] = (await heap.fields(ring, [fields.dropped, fields.written])).map(({ value }) =>
      Number(value),
    );
    if (written === position) return this.noteOfDrops(dropped);
    const capacity = await heap.length(chars);
    const start = position % capacity;
    const toEnd = Math.min(written - position, capacity - start);
    const pieces = await Promise.all([
      heap.packed(chars, start, toEnd),
      heap.packed(chars, 0, written - position - toEnd),
    ]);
    this.position = written;
    await heap.setField(ring, fields.read, { tag: 'J', value: BigInt(written) });
    return [
      ...this.linesIn(Buffer.concat(pieces.map(({ bytes }) => bytes)).toString('utf16le')),
      ...this.noteOfDrops(dropped),
    ];
  }

  private linesIn(records: string): Line[] {
    const lines: Line[] = [];
    let at = 0;
    const number = (): number => (records.charCodeAt(at++) << 16) | records.charCodeAt(at++);
    const value = (): string | Error => {
      const head = number();
      const text = records.slice(at, (at += head >>> 1));
      return head & 1 ? failureOf(text) : shortened(text, LOG_LIMIT);
    };
    const origins = new Map<LogFormat, Origin | undefined>();
    while (at < records.length) {
      const format = required(this.formats.get(number()), 'logpoint');
      if (!origins.has(format)) origins.set(format, format.origin);
      lines.push(...this.noteOfDrops(number()));
      lines.push({ text: format.lineOf(Array.from(format.loggedValues, value)), origin: origins.get(format) });
    }
    return lines;
  }

  /** The count is an int, and may have wrapped around. */
  private noteOfDrops(dropped: number): Line[] {
    const count = (dropped - this.toldDropped) | 0;
    if (count <= 0) return [];
    this.toldDropped = dropped;
    return [
      {
        text: `[${count} log ${count === 1 ? 'message was' : 'messages were'} dropped here, because they came faster than they can be shown. Give the logpoint a condition or a hit count.]`,
      },
    ];
  }
}

function failureOf(text: string): Error {
  const [, className = '', message] = /^(.*?)(?:\n(.*))?$/s.exec(text) ?? [];
  const described = message === undefined ? className : `${className}: ${shortened(message, EXCEPTION_TEXT_LIMIT)}`;
  return new Error(thrownText(escapeUnprintable(described)));
}
