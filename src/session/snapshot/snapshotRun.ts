import path from 'node:path';
import { readAttach, type AttachConfig } from '../../config/attributes';
import { libraryAddressOf, sourceOfFrame, type PrintedFrame } from '../../diagnostics/frameText';
import { placeBlockedThreads } from '../../diagnostics/snapshot/blockedLines';
import { coreSource } from '../../diagnostics/snapshot/coreSource';
import { deadlockHeadlines, deadlocksText } from '../../diagnostics/snapshot/describe';
import { processSource } from '../../diagnostics/snapshot/processSource';
import { TargetGone, type SnapshotSource } from '../../diagnostics/snapshot/snapshot';
import { isJdkClass } from '../../java/descriptors';
import type { LocalLibraries } from '../../sources/library/localLibraries';
import { jdkSource, sourceZipOf } from '../../sources/library/sourceArchives';
import { SourceFile } from '../../sources/sourceFile';
import { lazy } from '../../util/async';
import { required, UserError } from '../../util/errors';
import { ifSystemError } from '../../util/failures';
import type { RequestContext } from '../client';
import type { FrameRef, Stack } from '../results';
import { Run } from '../runs/run';
import type { SessionState } from '../state';
import { runOnSnapshot, snapshotOffers, type SnapshotHost } from './snapshotCommands';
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
    this.tellOfDeadlocks();
    client.say(`${this.refusal().message}\n${this.source.advice}`);
  }

  private tellOfDeadlocks(): void {
    const { locks } = this.view;
    if (locks.deadlocks.length > 0) this.state.client.say(deadlocksText(locks));
  }

  /** Shows the snapshot as a stop of all threads. */
  override proceed(): Promise<void> {
    const { client, isConfigured } = this.state;
    if (!isConfigured || !this.current) return Promise.resolve();
    const { view, source } = this;
    const deadlocked = view.locks.deadlocks.flat().map((thread) => view.numberOf(thread));
    client.stopped({
      reason: 'pause',
      description: deadlocked.length > 0 ? 'Deadlock' : 'Snapshot',
      thread: deadlocked[0] ?? view.numberOf(required(view.threads[0], 'thread')),
      allThreads: true,
    });
    client.snapshot(
      deadlocked,
      [...deadlockHeadlines(view.locks), 'This is a read-only snapshot.', source.advice].join(' '),
    );
    return Promise.resolve();
  }

  async command(host: SnapshotHost, line: string, frame: FrameRef | undefined): Promise<string> {
    const text = await runOnSnapshot(this.view, host, line, frame);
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
    this.tellOfDeadlocks();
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
    const snapshot = await this.source.take(signal).finally(endProgress);
    await placeBlockedThreads(snapshot, (frame) => this.textOf(frame));
    this.current = new SnapshotView(snapshot, this.current);
  }

  /** Only a source that is at hand. Decompiled code would not have its `synchronized` on a line that the JVM knows. */
  private async textOf(frame: PrintedFrame): Promise<string | undefined> {
    const { jdkHome } = this.source;
    const own = await sourceOfFrame(await this.anySources(), frame);
    if (own) return (await SourceFile.read(own).catch(ifSystemError))?.text;
    return jdkHome && isJdkClass(frame.className) ? jdkSource(jdkHome, libraryAddressOf(frame)) : undefined;
  }
}
