import { escapeUnprintable } from '../../java/literals';
import { isHotSpot } from '../../java/releases';
import { ifGone } from '../../jdwp/errors';
import { Queue, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { unexpected } from '../../util/failures';
import type { StopCause } from '../../vm/events/stopCause';
import { refusedInPast } from '../../vm/heap/pastHeap';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { DebugContext } from '../context';
import type { Expressions } from '../expressions';
import { ifRefused } from '../probes/refusals';
import type { Stop } from '../threads/stop';
import type { Stops } from '../threads/stops';
import type { Moment } from './recorder/queries';
import type { Recording } from './recorder/recording';
import type { Visit } from './visit';

const [LEAVING_MS, LEAVING_TRIPS] = [10_000, 100];
const MOST_NAMED = 5;
const NOT_ASKED_FOR = 'Set "record" to true in the configuration, or give the terminal --record, and start again.';

/** Where a move ends. `note` is for the console. */
export type Destination = { readonly moment: Moment; readonly cause: StopCause; readonly note?: string } | 'present';

/** The recording of one JVM, as the rest of the debugger sees it. With `record` off, nothing of it is loaded. */
export class History {
  private recording: Recording | undefined;
  private starting: Promise<unknown> = Promise.resolve();
  private whyNot = NOT_ASKED_FOR;
  private readonly moves = new Queue();
  private opened: { readonly visit: Visit; readonly release: () => void } | undefined;

  constructor(
    private readonly vm: Vm,
    private readonly context: DebugContext,
    private readonly expressions: Expressions,
    private readonly stops: Stops,
  ) {}

  get isOn(): boolean {
    return this.recording !== undefined;
  }

  /** Set while the user is in the past. */
  get visit(): Visit | undefined {
    return this.opened?.visit.shown && this.opened.visit;
  }

  /** Resolves with why there is no recording, if there is none. */
  start(request: 'launch' | 'attach', isLocal: boolean): Promise<string | undefined> {
    const started = this.begin(request, isLocal).then((problem) => problem && (this.whyNot = problem));
    this.starting = started.catch(ifGone);
    return started;
  }

  async knowProbesBy(guard: TypeMirror): Promise<void> {
    await this.starting;
    await this.recording?.knowProbesBy(guard);
  }

  /** `what` is such as "A frame cannot be restarted". */
  requirePresent(what: string): void {
    if (this.visit) throw refusedInPast(what);
  }

  /** `from` is a stop of either time. Resolves with what shows the new place, so that the caller can answer its request first. */
  move(from: Stop, find: (visit: Visit) => Promise<Destination>): Promise<() => void> {
    return this.moves.run(async () => {
      from.signal.throwIfAborted();
      try {
        const visit = this.opened?.visit ?? (await this.open(from));
        const found = await find(visit);
        if (found === 'present') return () => this.toPresent();
        const show = await visit.prepare(found.moment, found.cause);
        return () => this.opened?.visit === visit && this.show(visit, show, found.note);
      } catch (error) {
        if (!this.visit) this.close();
        throw error;
      }
    });
  }

  /** Shows the stops of the present again. */
  toPresent(): void {
    const { stops } = this;
    const { listener } = this.context;
    const origin = this.opened?.visit.origin;
    const hasLeft = this.visit !== undefined;
    this.close();
    if (!origin || origin.signal.aborted) return;
    if (hasLeft && !stops.isAllStopped) listener.continued(origin.thread.id, true);
    for (const stop of hasLeft ? stops.all : []) if (stop !== origin && stop.cause) listener.stopped(stop, false, true);
    stops.followed = origin.thread.id;
    listener.stopped(origin, stops.isAllStopped);
  }

  /** The program is about to run, which ends any view of its past. */
  close(): void {
    const { opened } = this;
    if (!opened) return;
    this.opened = undefined;
    opened.visit.endStops();
    this.recording?.queries.close().catch(ifGone).catch(ifRefused);
    opened.release();
    if (opened.visit.shown) this.context.listener.past(false);
  }

  /** Restores the classes of a JVM that runs on. If this fails, the thread that was left behind does it. */
  async leave(): Promise<void> {
    this.close();
    const stop = async (): Promise<void> => {
      await this.starting;
      await this.recording?.stop().catch(ifGone).catch(ifRefused);
    };
    await settlesWithin(stop().catch(unexpected), this.vm.agent.allowing(LEAVING_MS, LEAVING_TRIPS));
  }

  private async begin(request: 'launch' | 'attach', isLocal: boolean): Promise<string | undefined> {
    const { vm, context } = this;
    const { instrument, recordingSize: megabytes } = context.settings();
    if (instrument === 'never') return 'It rewrites classes, and jvmDebug.instrument is "never". Set that to "auto".';
    if (!isHotSpot(vm.agent.version.vmName)) return `It needs HotSpot, and this JVM is ${vm.agent.version.vmName}.`;
    if (request === 'attach' && !isLocal)
      return 'It needs a JVM on this machine, since it slows the program and stops all its threads in the past.';
    const [{ deliver }, { Recording }, evaluator] = await Promise.all([
      import('./recorder/delivery'),
      import('./recorder/recording'),
      this.expressions.evaluator(),
    ]);
    vm.types.hasRecordedCode = true;
    // Java 8 takes an agent on threads of its own, which are suspended at its start. The main thread stays held.
    if (!vm.agent.has('modules') && !this.stops.isAllStopped) vm.suspensions.thaw();
    const problem = await deliver(vm, evaluator, context.sources, { isLate: request === 'attach', megabytes });
    if (problem) return problem;
    this.recording = await Recording.follow(vm);
    if (request === 'attach') this.tellOf(await this.recording.omissions());
    return undefined;
  }

  private async open(origin: Stop): Promise<Visit> {
    const { vm, stops, recording } = this;
    if (!recording)
      throw new UserError(`The program is not being recorded, so it has no past to go to. ${this.whyNot}`);
    const release = stops.holdAll();
    try {
      const [{ Visit }, { present, capacity, omissions }] = await Promise.all([
        import('./visit'),
        recording.queries.open(origin.thread.id),
      ]);
      origin.signal.throwIfAborted();
      this.tellOf(omissions);
      this.opened = { visit: new Visit(vm, stops, recording, origin, present, capacity), release };
      return this.opened.visit;
    } catch (error) {
      release();
      throw error;
    }
  }

  private show(visit: Visit, makeCurrent: () => Stop, note: string | undefined): void {
    const { listener } = this.context;
    if (!visit.shown) listener.past(true);
    if (note) listener.message(note);
    listener.stopped(makeCurrent(), true);
  }

  private tellOf(omissions: string): void {
    const lines = omissions.split('\n').filter(Boolean);
    const named = lines.slice(0, MOST_NAMED).map((line) => escapeUnprintable(line.replace('\t', ' is not recorded: ')));
    const more = lines.length > MOST_NAMED ? [`Nor are ${lines.length - MOST_NAMED} more`] : [];
    for (const text of [...named, ...more]) this.context.listener.message(`${text}.`);
  }
}
