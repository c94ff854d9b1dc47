import { isDeepStrictEqual } from 'node:util';
import { ended, Queue } from '../../util/async';
import { Binding, type BindingHost, type BoundPlace } from './binding';
import type { Breakpoint, BreakpointSpec, BreakpointStatus } from './breakpoint';

export const FROM_EARLIER_RUN = 'This belonged to an earlier run of the program. Set it again.';
const NO_JVM: BreakpointStatus = { state: 'pending', message: 'Waiting for the JVM.' };

/** Such as the breakpoints of one file. */
export type BreakpointGroup = { group: string; specs: readonly BreakpointSpec[] };

/** The user's breakpoints. They outlive the JVM that they are bound in. */
export class BreakpointStore {
  private readonly groups = new Map<string, readonly Breakpoint[]>();
  private readonly bindings = new Map<Breakpoint, Binding>();
  /** The editor learns a breakpoint's id from the response, so no event may come before it. */
  private readonly announced = new WeakSet<Breakpoint>();
  /** Edits apply in the order in which they came, however long each takes to read its file. */
  private readonly edits = new Queue();
  private readonly preparing = new Set<Promise<unknown>>();
  private host: BindingHost | undefined;
  private lastId = 0;

  constructor(private readonly onChange: (breakpoint: Breakpoint) => void) {}

  get all(): Breakpoint[] {
    return [...this.groups.values()].flat();
  }

  /** Replaces one group. The caller announces the result. */
  async set(prepare: () => Promise<BreakpointGroup>): Promise<readonly Breakpoint[]> {
    const prepared = Promise.resolve().then(prepare);
    this.preparing.add(ended(prepared));
    const breakpoints = await this.edits.run(async () => {
      // An editor sends all its files at once. Binding them together takes one listing of the classes.
      await Promise.all(this.preparing);
      this.preparing.clear();
      const { group, specs } = await prepared;
      return this.replace(group, specs);
    });
    await Promise.all(breakpoints.flatMap((each) => this.bindings.get(each)?.ready ?? []));
    return breakpoints;
  }

  private replace(group: string, specs: readonly BreakpointSpec[]): readonly Breakpoint[] {
    const old = new Set(this.groups.get(group));
    const breakpoints = specs.map((spec) => {
      const same = [...old].find((each) => each.spec.key === spec.key);
      if (same) old.delete(same);
      const status: BreakpointStatus =
        spec.place.kind === 'invalid' ? { state: 'failed', message: spec.place.why } : NO_JVM;
      return same ?? this.bind({ id: ++this.lastId, spec, status });
    });
    this.groups.set(group, breakpoints);
    for (const breakpoint of old) this.unbind(breakpoint);
    return breakpoints;
  }

  /** Call as the response is made, and call what it returns once that is out. */
  announce(breakpoints: readonly Breakpoint[]): () => void {
    const told = breakpoints.map(({ status }) => status);
    return () =>
      breakpoints.forEach((breakpoint, at) => {
        if (!this.announced.has(breakpoint) && breakpoint.status !== told[at]) this.onChange(breakpoint);
        this.announced.add(breakpoint);
      });
  }

  /** Moves all breakpoints to another JVM, or to none. */
  async bindTo(host: BindingHost | undefined): Promise<void> {
    this.host = host;
    for (const breakpoint of this.all) {
      const wasBound = this.unbind(breakpoint);
      const { kind } = breakpoint.spec.place;
      if (wasBound && (kind === 'data' || kind === 'instruction')) {
        this.update(breakpoint, { state: 'failed', message: FROM_EARLIER_RUN });
      } else if (kind === 'line' || kind === 'function') {
        if (wasBound) this.update(breakpoint, NO_JVM);
        this.bind(breakpoint);
      }
    }
    await this.settled();
  }

  boundPlaces(): BoundPlace[] {
    return [...this.bindings.values()].flatMap((binding) => binding.boundPlaces());
  }

  async settled(): Promise<void> {
    await this.edits.run(() => Promise.resolve());
    await Promise.all([...this.bindings.values()].map(({ ready }) => ready));
  }

  private bind(breakpoint: Breakpoint): Breakpoint {
    const { place } = breakpoint.spec;
    if (place.kind === 'line') this.host?.context.sources.learn(place.file);
    if (this.host)
      this.bindings.set(breakpoint, new Binding(this.host, breakpoint, (status) => this.update(breakpoint, status)));
    return breakpoint;
  }

  private unbind(breakpoint: Breakpoint): boolean {
    this.bindings.get(breakpoint)?.clear();
    return this.bindings.delete(breakpoint);
  }

  private update(breakpoint: Breakpoint, status: BreakpointStatus): void {
    if (isDeepStrictEqual(status, breakpoint.status)) return;
    breakpoint.status = status;
    if (this.announced.has(breakpoint)) this.onChange(breakpoint);
  }
}
