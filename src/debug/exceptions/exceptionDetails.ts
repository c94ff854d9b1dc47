import { asObject, type Reference } from '../../jdwp/values';
import { ignore } from '../../util/errors';
import { describeFrame } from '../frames';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Inspector } from '../values/inspector';

const MAX_CAUSES = 20;
const MAX_FRAMES = 100;
const MESSAGE_LIMIT = 10_000;

export interface ExceptionDetails {
  readonly className: string;
  readonly message: string | undefined;
  /** As `printStackTrace` writes it, without the causes. */
  readonly stack: string;
}

/** The exception, then its chain of causes. Where the thread cannot run code, all comes from fields and frames. */
export async function exceptionChain(
  inspector: Inspector,
  exception: Reference,
  sources: SourceFinder,
): Promise<ExceptionDetails[]> {
  const chain: Reference[] = [];
  for (let next: Reference | undefined = exception; next && chain.length < MAX_CAUSES;) {
    chain.push(next);
    const it = await inspector.reader.snapshot(next);
    const causes: (Reference | undefined)[] = ['cause', 'target'].map((name) => asObject(it.find(name)));
    next = causes.find((cause) => cause && chain.every(({ value }) => value !== cause.value));
  }
  return Promise.all(
    chain.map(async (object, position) => {
      const { reader } = inspector;
      const [className = ''] = await reader.lineageOf(object);
      // The JVM writes the message of a NullPointerException only when asked.
      const said =
        (await inspector.evaluateOn(object, 'getMessage()').catch(ignore)) ??
        (await reader.snapshot(object)).find('detailMessage');
      const message = asObject(said) ? await reader.text(said, MESSAGE_LIMIT) : undefined;
      const frames =
        (await recordedStack(inspector, object).catch(ignore))?.map(frameText) ??
        (position === 0 ? await liveFrames(inspector, sources) : []);
      return {
        className,
        message,
        stack: [
          message === undefined ? className : `${className}: ${message}`,
          ...frames.map((frame) => `\tat ${frame}`),
        ].join('\n'),
      };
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

export async function recordedStack(inspector: Inspector, exception: Reference): Promise<RecordedFrame[]> {
  const { reader } = inspector;
  const elements = await reader.elements(
    asObject(await inspector.evaluateOn(exception, 'getStackTrace()')),
    0,
    MAX_FRAMES,
  );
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

async function liveFrames({ stop }: Inspector, sources: SourceFinder): Promise<string[]> {
  return Promise.all(
    (await stop.thread.frames(0, MAX_FRAMES)).map(async (frame) => {
      const { name, fileName, line } = await describeFrame(frame, sources, true);
      return `${name.replace(/\(.*/, '')}(${fileName && line ? `${fileName}:${line}` : 'Unknown Source'})`;
    }),
  );
}
