import { escapeUnprintable } from '../../java/literals';
import { ifCannotRun } from '../../jdwp/errors';
import { asObject, type Reference } from '../../jdwp/values';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Mirrors } from '../../vm/mirrors';
import { describeFrame } from '../frames';
import { LabelFrame } from '../stack/hopFrames';
import { PastFrame } from '../stack/pastFrame';
import { causeChain } from '../values/causes';
import { Reader } from '../values/reader';
import type { Inspection } from '../values/rows';

const MAX_FRAMES = 100;
const MESSAGE_LIMIT = 10_000;

export interface ExceptionDetails {
  readonly className: string;
  readonly message: string | undefined;
  /** As `printStackTrace` writes it, without the causes. */
  readonly stack: string;
}

/** The class and the message, read from fields. */
export async function exceptionText(vm: Mirrors, exception: Reference, limit = 500): Promise<string> {
  const reader = new Reader(vm);
  const [[className = ''], it] = await Promise.all([reader.lineageOf(exception), reader.snapshot(exception)]);
  const message = asObject(it.find('detailMessage'));
  return escapeUnprintable(message ? `${className}: ${await reader.text(message, limit)}` : className);
}

/** The exception, then its chain of causes. Where the thread cannot run code, all comes from fields and frames. */
export async function exceptionChain(
  inspector: Inspection,
  exception: Reference,
  sources: SourceFinder,
): Promise<ExceptionDetails[]> {
  const chain = await causeChain(inspector.reader, exception);
  return Promise.all(
    chain.map(async (object, position) => {
      const { reader } = inspector;
      const [className = ''] = await reader.lineageOf(object);
      // The JVM writes the message of a NullPointerException only when asked.
      const said =
        (await inspector.evaluateOn(object, 'getMessage()').catch(ifCannotRun)) ??
        (await reader.snapshot(object)).find('detailMessage');
      const message = asObject(said) ? await reader.text(said, MESSAGE_LIMIT) : undefined;
      const frames =
        (await recordedStack(inspector, object).catch(ifCannotRun))?.map(frameText) ??
        (position === 0 ? await liveFrames(inspector, sources) : []);
      const head = message === undefined ? className : `${className}: ${message}`;
      return { className, message, stack: [head, ...frames].join('\n\tat ') };
    }),
  );
}

export interface RecordedFrame {
  readonly className: string;
  readonly method: string;
  readonly fileName: string | undefined;
  /** Negative if unknown, and -2 in a native method. */
  readonly line: number;
}

function frameText({ className, method, fileName, line }: RecordedFrame): string {
  const place =
    line === -2 ? 'Native Method' : !fileName ? 'Unknown Source' : line > 0 ? `${fileName}:${line}` : fileName;
  return `${className}.${method}(${place})`;
}

/** The frames that the exception of a stop had left before it was met, as it recorded them. */
export async function unwoundFrames(inspector: Inspection): Promise<RecordedFrame[]> {
  const { thread, cause } = inspector.stop;
  if (!cause?.exception?.metAt) return [];
  const recorded = await recordedStack(inspector, cause.exception.object);
  if (cause.exception.metAt === 'thread end') return recorded;
  const { method, location } = await thread.frame(0);
  const [className, info, line] = await Promise.all([
    method.owner.name(),
    method.info(),
    method.lineAt(location.index),
  ]);
  const at = recorded.findIndex((frame) => frame.className === className && frame.method === info?.name);
  return recorded.slice(0, recorded[at]?.line === line ? at : at + 1);
}

async function recordedStack(inspector: Inspection, exception: Reference): Promise<RecordedFrame[]> {
  const { reader } = inspector;
  const trace = asObject(await inspector.evaluateOn(exception, 'getStackTrace()'));
  const elements = await reader.elements(trace, 0, MAX_FRAMES);
  return Promise.all(
    elements.map(async (element) => {
      const it = await reader.snapshot(asObject(element));
      const [className = '', method = '', file] = await Promise.all(
        ['declaringClass', 'methodName', 'fileName'].map((name) => reader.text(it.value(name), 1000)),
      );
      return { className, method, fileName: it.reference('fileName') && file, line: it.number('lineNumber') };
    }),
  );
}

async function liveFrames({ stop }: Inspection, sources: SourceFinder): Promise<string[]> {
  return Promise.all(
    (await stop.thread.frames(0, MAX_FRAMES)).map(async (frame) => {
      // Such a row of the past has no code of its own to be named by.
      if (frame instanceof LabelFrame) return `(${frame.label})`;
      if (frame instanceof PastFrame)
        return frameText({ ...frame.place, method: frame.place.methodName, fileName: frame.place.fileName });
      const { name, fileName, line } = await describeFrame(frame, sources, true);
      return `${name.replace(/\(.*/, '')}(${fileName && line ? `${fileName}:${line}` : 'Unknown Source'})`;
    }),
  );
}
