import path from 'node:path';
import { readAttach, type AttachConfig } from '../../config/attributes';
import { coreSource } from '../../diagnostics/snapshot/coreSource';
import { deadlocksText } from '../../diagnostics/snapshot/describe';
import { processSource } from '../../diagnostics/snapshot/processSource';
import { TargetGone, type SnapshotSource } from '../../diagnostics/snapshot/snapshot';
import type { LocalLibraries } from '../../sources/library/localLibraries';
import { sourceZipOf } from '../../sources/library/sourceArchives';
import { lazy } from '../../util/async';
import { required, UserError } from '../../util/errors';
import type { RequestContext } from '../client';
import type { FrameRef, Stack } from '../results';
import { Run } from '../runs/run';
import type { SessionState } from '../state';
import { runOnSnapshot, snapshotOffers } from './snapshotCommands';
import { SnapshotFrame, stackFrame } from './snapshotStack';
import { SnapshotView } from './snapshotView';

function classPathIn(properties: ReadonlyMap<string, string>): string[] {
  const entries = properties.get('java.class.path')?.split(path.delimiter) ?? [];
  return entries.map((entry) => path.resolve(properties.get('user.dir') ?? '', entry));
}

/** A target that can only be looked at: a JVM with no debug agent, or a core dump. */
export class SnapshotRun extends Run {
  private opened: SnapshotSource | undefined;
  private current: SnapshotView | undefined;

  constructor(
    state: SessionState,
    given: object,
    private readonly config: AttachConfig = readAttach(given),
  ) {
    super(state, 'attach', given, config);
  }

  get source(): SnapshotSource {
    return required(this.opened, 'snapshot source');
  }

  get view(): SnapshotView {
    if (!this.current) throw new UserError('The snapshot is still being taken.');
    return this.current;
  }

  override libraries(): Promise<LocalLibraries> {
    return this.localLibraries();
  }

  private readonly localLibraries = lazy(async () => {
    const { LocalLibraries } = await import('../../sources/library/localLibraries');
    const { source, ending } = this;
    return new LocalLibraries({
      // A core dump may be anyone's.
      isOwn: source.processId !== undefined,
      folders: (await this.anySources()).folders,
      jdkHome: () => Promise.resolve(source.jdkHome),
      classPath: lazy(async () => classPathIn(await source.systemProperties(ending.signal))),
    });
  });

  /** Why something cannot be done here, and what can. */
  refusal(): UserError {
    const { limitation = 'the target has no debug agent', processId } = this.opened ?? {};
    const next = processId ? 'Continue takes a new one, and :help' : ':help';
    const text = `This is a read-only snapshot, since ${limitation}. ${next} lists what else it offers.`;
    return new UserError(text, 'readOnly');
  }

  protected async open(context: RequestContext, signal: AbortSignal): Promise<void> {
    const { coreFile, javaExec, processId, cwd = '.' } = this.config;
    const { client } = this.state;
    this.opened = await (coreFile
      ? coreSource(coreFile, javaExec, path.resolve(cwd))
      : processSource(required(processId, 'processId')));
    this.sources = await this.anySources();
    await this.take(context, signal);
    client.connected('readOnly');
    client.say(`${this.refusal().message}\n${this.source.advice}`);
  }

  /** Shows the snapshot as a stop of all threads. */
  override proceed(): Promise<void> {
    const { client, isConfigured } = this.state;
    if (!isConfigured || !this.current) return Promise.resolve();
    const { locks, threads } = this.current;
    const isDeadlocked = locks.deadlocks.length > 0;
    if (isDeadlocked) client.say(deadlocksText(locks));
    client.stopped({
      reason: 'pause',
      description: isDeadlocked ? 'Deadlock' : 'Snapshot',
      thread: this.current.numberOf(locks.deadlocks[0]?.[0] ?? required(threads[0], 'thread')),
      allThreads: true,
    });
    return Promise.resolve();
  }

  command(line: string, frame: FrameRef | undefined): string {
    const text = runOnSnapshot(this.view, line, frame);
    if (text === undefined) throw this.refusal();
    return text;
  }

  readonly offers = snapshotOffers;

  async stack(number: number, start: number, count: number): Promise<Stack> {
    const { view, source, state } = this;
    const hasJdkSources = Boolean(source.jdkHome && (await sourceZipOf(source.jdkHome)));
    const style = { sources: await this.anySources(), hasJdkSources, isQualified: state.settings.showQualifiedNames };
    const thread = view.thread(number);
    const frames = thread.frames
      .slice(start, start + count)
      .map((frame, at) => stackFrame(frame, new SnapshotFrame(view, thread, start + at), style));
    return { frames: await Promise.all(frames), total: thread.frames.length };
  }

  /** If it fails, the snapshot that is shown stays. */
  async refresh(context: RequestContext): Promise<void> {
    const { client } = this.state;
    if (!this.source.processId) throw this.refusal();
    try {
      await this.take(context, AbortSignal.any([context.signal, this.ending.signal]));
    } catch (error) {
      if (!(error instanceof TargetGone)) throw error;
      client.say(error.message);
      return context.afterwards(() => void this.end());
    }
    client.say(`New snapshot at ${new Date().toLocaleTimeString()}.`);
    context.afterwards(() => void this.proceed());
  }

  terminate(): Promise<void> {
    return this.end();
  }

  /** The process is never ended from here. */
  async end(): Promise<void> {
    await this.abandonStart();
    this.terminated();
  }

  private async take({ progress }: RequestContext, signal: AbortSignal): Promise<void> {
    const endProgress = progress(`Reading the threads of ${this.source.title}`);
    this.current = new SnapshotView(await this.source.take(signal).finally(endProgress), this.current);
  }
}
