// Reads the thread dumps of `Thread.print -l` and of `jhsdb jstack --locks`, in one pass. Unknown lines are passed over.
import { escapeUnprintable } from '../../java/literals';
import { UserError } from '../../util/errors';
import { frameOf } from '../frameText';
import type { Lock, Snapshot, SnapshotThread, Wait } from './snapshot';

/** What follows the quote that ends a thread's name. Only the VM's own threads have no `prio`. */
const AFTER_NAME = /^ (?:#(\d{1,19}) )?(?:\[\d{1,19}\] )?(daemon )?(os_)?prio=/;
const LOCK_LINE = /^- ([a-z() -]{0,40})<(0x[\da-f]{1,16})>,? \(a (.*)\)$/;
const WAITS = new Map<string, Wait['kind']>([
  ['waiting to lock', 'monitor'],
  ['waiting to re-lock in wait()', 'monitor'],
  ['waiting on', 'notification'],
  ['parking to wait for', 'parked'],
]);

export function parseThreadDump(text: string): Snapshot {
  const reader = new DumpReader();
  for (const line of text.split(/\r?\n/)) reader.read(line);
  if (reader.threads.length === 0)
    throw new UserError(
      `That is not a HotSpot thread dump: ${escapeUnprintable(text.trim().slice(0, 300)) || 'it is empty'}`,
    );
  const { threads } = reader;
  // Java 8 lists the newest thread first, and so ends with main or the Reference Handler.
  const [first, last] = [Number(threads[0]?.key), Number(threads.at(-1)?.key)];
  return { threads: last <= 2 && first > last ? threads.reverse() : threads, text };
}

class DumpReader {
  readonly threads: SnapshotThread[] = [];
  private readonly keys = new Set<string>();
  private thread: SnapshotThread | undefined;
  /** The lines so far of a name, which the JVM prints with its line breaks and quotes as they are. */
  private name: string[] | undefined;
  private isAfterBlank = true;
  /** Whether jhsdb printed the last frame, and that frame is an interpreted one. */
  private listsOutermostFirst = false;

  read(line: string): void {
    const quote = line.lastIndexOf('"');
    const header = quote < 0 ? null : AFTER_NAME.exec(line.slice(quote + 1));
    const opens = line.startsWith('"') && (header ? quote > 0 || !this.name : this.isAfterBlank || !this.name);
    this.isAfterBlank = line === '';
    if (opens) this.name = [];
    if (!this.name) return this.readBody(line);
    this.name.push(line.slice(opens ? 1 : 0, header ? quote : undefined));
    if (!header) return;
    const [, id, daemon, isOfVm] = header;
    const cpuTime = / cpu=([\d.]{1,20}ms)/.exec(line.slice(quote))?.[1];
    this.thread = isOfVm ? undefined : this.add(id, this.name.join('\n'), daemon !== undefined, cpuTime);
    this.name = undefined;
  }

  private add(id: string | undefined, name: string, isDaemon: boolean, cpuTime?: string): SnapshotThread {
    const key = id === undefined || this.keys.has(id) ? `at ${this.threads.length}` : id;
    this.keys.add(key);
    const thread = { key, name: escapeUnprintable(name), isDaemon, cpuTime, state: '', frames: [], synchronizers: [] };
    this.threads.push(thread);
    return thread;
  }

  private readBody(line: string): void {
    const { thread } = this;
    if (!thread) return;
    const text = line.trim();
    const state = /^java\.lang\.Thread\.State: (.*)/.exec(text)?.[1];
    const mounted = /^Mounted virtual thread #(\d{1,19})/.exec(text)?.[1];
    const frame = frameOf(escapeUnprintable(line.replace(/^\t/, '')));
    const [, verb, address = '', className = ''] = LOCK_LINE.exec(text) ?? [];
    if (state) thread.state = escapeUnprintable(state);
    else if (text.startsWith('Carrying virtual thread')) thread.state = 'CARRYING (a virtual thread)';
    else if (mounted)
      this.thread = Object.assign(this.add(mounted, `virtual #${mounted}`, true), { state: 'RUNNABLE' });
    else if (frame) {
      thread.frames.push({ ...frame, monitors: [] });
      this.listsOutermostFirst = line.startsWith(' - ') && line.includes('(Interpreted frame)');
    } else if (verb !== undefined)
      this.readLock(thread, verb.trim(), { address, className: escapeUnprintable(className.replaceAll('/', '.')) });
  }

  private readLock(thread: SnapshotThread, verb: string, lock: Lock): void {
    const [frame, kind] = [thread.frames.at(-1), WAITS.get(verb)];
    const isEntering = thread.state.startsWith('BLOCKED') && thread.frames.length === 1;
    if (isEntering && this.listsOutermostFirst && (verb === 'locked' || verb === 'waiting to lock')) {
      // With nested monitors in one frame, jhsdb calls the wrong one awaited, or none. It is the innermost.
      if (thread.wait) frame?.monitors.push(thread.wait.lock);
      thread.wait = { kind: 'monitor', lock };
    } else if (kind) thread.wait ??= { kind: isEntering && kind === 'notification' ? 'monitor' : kind, lock };
    else if (verb === '') thread.synchronizers.push(lock);
    // `Object.wait` has given up the monitor that an outer frame is still said to have locked.
    else if (verb === 'locked' && lock.address !== thread.wait?.lock.address) frame?.monitors.push(lock);
  }
}
