import path from 'node:path';
import { readAttach, type AttachConfig } from '../../config/attributes';
import { coreSource } from '../../diagnostics/snapshot/coreSource';
import { deadlocksText } from '../../diagnostics/snapshot/describe';
import { processSource } from '../../diagnostics/snapshot/processSource';
import { TargetGone, type SnapshotSource } from '../../diagnostics/snapshot/snapshot';
import { lazy } from '../../util/async';
import { required, UserError } from '../../util/errors';
import type { Adapter } from '../adapter';
import { CAPABILITIES } from '../capabilities';
import type { Handler, Handlers, RequestContext } from '../handler';
import { Run } from '../run';
import { snapshotHandlers } from './snapshotHandlers';
import { SnapshotView } from './snapshotView';

/** The requests whose usual handlers need no JVM. */
const SHARED = [
  'initialize',
  'launch',
  'attach',
  'configurationDone',
  'restart',
  'disconnect',
  'cancel',
  'updateSettings',
  'source',
  'downloadSources',
];
const KEPT_CAPABILITIES = /ConfigurationDone|Cancel|DelayedStackTrace|Completions/;

function classPathIn(properties: ReadonlyMap<string, string>): string[] {
  const entries = properties.get('java.class.path')?.split(path.delimiter) ?? [];
  return entries.map((entry) => path.resolve(properties.get('user.dir') ?? '', entry));
}

/** A target that can only be looked at: a JVM with no debug agent, or a core dump. */
export class SnapshotRun extends Run {
  private readonly handlers: Handlers = snapshotHandlers(this);
  private opened: SnapshotSource | undefined;
  private current: SnapshotView | undefined;

  constructor(
    adapter: Adapter,
    given: object,
    private readonly config: AttachConfig = readAttach(given),
  ) {
    super(adapter, 'attach', given, config);
  }

  get source(): SnapshotSource {
    return required(this.opened, 'snapshot source');
  }

  get view(): SnapshotView {
    if (!this.current) throw new UserError('The snapshot is still being taken.');
    return this.current;
  }

  override handlerFor(command: string, live: Handler | undefined): Handler | undefined {
    if (SHARED.includes(command)) return live;
    if (Object.hasOwn(this.handlers, command)) return this.handlers[command];
    return live && (() => Promise.reject(this.refusal()));
  }

  override readonly libraries = lazy(async () => {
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
    return new UserError(`This is a read-only snapshot, since ${limitation}. ${next} lists what else it offers.`);
  }

  protected async open(context: RequestContext, signal: AbortSignal): Promise<void> {
    const { coreFile, javaExec, processId, cwd = '.' } = this.config;
    const { client } = this.adapter;
    this.opened = await (coreFile
      ? coreSource(coreFile, javaExec, path.resolve(cwd))
      : processSource(required(processId, 'processId')));
    this.sources = await this.anySources();
    await this.take(context, signal);
    const withdrawn = Object.entries(CAPABILITIES).filter(([name, is]) => is === true && !KEPT_CAPABILITIES.test(name));
    client.wire.event('capabilities', { capabilities: Object.fromEntries(withdrawn.map(([name]) => [name, false])) });
    client.say(`${this.refusal().message}\n${this.source.advice}`);
  }

  /** Shows the snapshot as a stop of all threads. */
  override proceed(): Promise<void> {
    const { client, isConfigured } = this.adapter;
    if (!isConfigured || !this.current) return Promise.resolve();
    const { locks, threads } = this.current;
    const isDeadlocked = locks.deadlocks.length > 0;
    if (isDeadlocked) client.say(deadlocksText(locks));
    client.wire.event('stopped', {
      reason: 'pause',
      description: isDeadlocked ? 'Deadlock' : 'Snapshot',
      threadId: this.current.numberOf(locks.deadlocks[0]?.[0] ?? required(threads[0], 'thread')),
      allThreadsStopped: true,
    });
    return Promise.resolve();
  }

  /** If it fails, the snapshot that is shown stays. */
  async refresh(context: RequestContext): Promise<void> {
    const { client } = this.adapter;
    if (!this.source.processId) throw this.refusal();
    try {
      await this.take(context, AbortSignal.any([context.signal, this.ending.signal]));
    } catch (error) {
      if (!(error instanceof TargetGone)) throw error;
      client.say(error.message);
      return context.afterResponse(() => void this.end());
    }
    client.say(`New snapshot at ${new Date().toLocaleTimeString()}.`);
    context.afterResponse(() => void this.proceed());
  }

  terminate(): Promise<void> {
    return this.end();
  }

  /** The process is never ended from here. */
  async end(): Promise<void> {
    await this.abandonStart();
    this.terminated();
  }

  private async take({ seq }: RequestContext, signal: AbortSignal): Promise<void> {
    const endProgress = this.adapter.client.progress(`Reading the threads of ${this.source.title}`, seq);
    this.current = new SnapshotView(await this.source.take(signal).finally(endProgress), this.current);
  }
}
