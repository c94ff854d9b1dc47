import type { SessionCall } from '../session/session';
import { UserError } from '../util/errors';
import type { Host } from './host';
import type { Program } from './programs/program';
import type { Programs } from './programs/programs';

/** Even a call that is not to wait for a stop needs some time for its own work. */
const LEAST_SECONDS = 5;

export class TimeUp extends UserError {}

/** One call of a tool. */
export class Call {
  /** The session that it is about, once that is known. */
  program: Program | undefined;

  constructor(
    readonly host: Host,
    readonly programs: Programs,
    /** Fires when the client cancels, or the call is given up. */
    readonly signal: AbortSignal,
    readonly seconds: number,
    readonly report: (progress: string) => void,
  ) {}

  /** The session, in whatever state it is. */
  choose(number: number | undefined): Program {
    return (this.program = this.programs.choose(number));
  }

  /** The session, which must have a program. */
  chooseOpen(number: number | undefined): Program {
    const program = this.choose(number);
    if (program.isOver) throw program.refusal();
    if (program.isStarting) throw new UserError('The program is still starting. Call continue to wait for it.');
    return program;
  }

  /** Runs an operation of the session's within the time limit. `beforeMoving` comes before the threads that it lets run. */
  async operate<T>(
    { session, journal }: Program,
    operation: (call: SessionCall) => Promise<T>,
    beforeMoving?: (result: T) => void,
  ): Promise<T> {
    const seconds = this.seconds || LEAST_SECONDS;
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(new TimeUp(`It had not finished after ${seconds} s.`)), seconds * 1000);
    const followUps: (() => void)[] = [];
    journal.on('progress', this.report);
    try {
      const result = await operation({
        session,
        signal: AbortSignal.any([this.signal, limit.signal]),
        afterwards: (action) => followUps.push(action),
        progress: (title) => journal.progress(title),
      });
      beforeMoving?.(result);
      for (const action of followUps) action();
      return result;
    } catch (error) {
      throw limit.signal.aborted ? limit.signal.reason : error;
    } finally {
      clearTimeout(timer);
      journal.off('progress', this.report);
    }
  }

  /** Waits until `isDone`, which is asked at each stop and at the program's end. Resolves with what ended the wait. */
  async until(
    { journal }: Program,
    isDone: () => boolean,
    { seconds = this.seconds, printed }: { seconds?: number; printed?: string } = {},
  ): Promise<'done' | 'printed' | 'time'> {
    if (isDone()) return 'done';
    if (printed && journal.output.unread.some(({ text }) => text.includes(printed))) return 'printed';
    this.signal.throwIfAborted();
    let cleanUp = (): void => undefined;
    return new Promise<'done' | 'printed' | 'time'>((resolve, reject) => {
      let tail = journal.output.unread.at(-1)?.text ?? '';
      const onOutput = (text: string): void => {
        if (printed && (tail = tail.slice(-printed.length) + text).includes(printed)) resolve('printed');
      };
      const onChange = (): void => void (isDone() && resolve('done'));
      const onAbort = (): void => reject(this.signal.reason as Error);
      const timer = setTimeout(resolve, seconds * 1000, 'time');
      journal.on('change', onChange).on('output', onOutput).on('progress', this.report);
      this.signal.addEventListener('abort', onAbort);
      cleanUp = () => {
        clearTimeout(timer);
        journal.off('change', onChange).off('output', onOutput).off('progress', this.report);
        this.signal.removeEventListener('abort', onAbort);
      };
    }).finally(() => cleanUp());
  }
}
