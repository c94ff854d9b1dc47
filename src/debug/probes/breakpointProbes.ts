import type { Location } from '../../jdwp/ids';
import { settlesWithin } from '../../util/async';
import { Heat } from './heat';
import { isLedToByLoop } from './loops';
import { Probe, type ProbeHost, type ProbeOwner } from './probe';
import type { ProbeRuntime } from './probeRuntime';
import { ifRefused, reasonOf } from './refusals';
import { sitePlaceAt, type Entrance, type Site, type SitePlace } from './site';

/** How long a class that has just been loaded waits for its sites. */
const [READY_MS, READY_TRIPS] = [10_000, 100];
const LOOP_RUNS = 'Its loop was running before it was set. It gets fast when the method has returned.';
const METHOD_RUNS = 'Its method was not seen to return while no other thread was running it.';

/** What probes need of a breakpoint's binding. */
export interface ProbedBinding extends Pick<ProbeOwner, 'rules' | 'judge'> {
  /** Has it look again at the place of this probe. */
  rearm(probe: Probe): void;
  /** `note` has changed. */
  report(): void;
}

/** Decides which places of one breakpoint get a probe: those that have proved hot, and those that loops lead to. */
export class BreakpointProbes implements ProbeOwner {
  readonly rules = this.binding.rules;
  readonly judge = this.binding.judge.bind(this.binding);
  private readonly probes = new Set<Probe>();
  /** Those at which a probe could not judge this breakpoint. */
  private readonly failed = new Set<Site>();
  /** By `keyOf`: the places for which a site is on its way, or cannot be had, and then why. */
  private readonly attempts = new Map<string, Promise<string | undefined>>();
  /** By `keyOf`: the sites that are not in the code yet, kept for the next try. */
  private readonly waiting = new Map<string, Site>();
  private readonly inserting = new Set<Probe>();
  private readonly ended = new AbortController();
  private rule: Promise<number> | undefined;
  /** Why a hot breakpoint is slow. */
  note: string | undefined;

  constructor(
    private readonly host: ProbeHost,
    private readonly binding: ProbedBinding,
  ) {}

  /** The one that stands in for a breakpoint there. It may take over the site of one that has been removed or edited. */
  at({ sites }: Entrance): Probe | undefined {
    const runtime = this.host.probes.started;
    const usable = sites.filter((site) => !this.failed.has(site));
    const free = usable.find((site) => runtime?.isFree(site));
    const probe =
      [...this.probes].find(({ site }) => usable.includes(site)) ?? (runtime && free && this.probeAt(free, runtime));
    if (probe) this.note = undefined;
    return probe;
  }

  /** The other ones' lines have moved or been replaced. */
  keepOnly(used: readonly (Probe | undefined)[]): void {
    for (const probe of this.probes) if (!used.includes(probe) && !this.inserting.has(probe)) this.retire(probe);
  }

  clear(): void {
    this.ended.abort();
    this.keepOnly([]);
  }

  /** Returns what to call for each hit of an ordinary breakpoint there that did not stop. */
  watch(location: Location): () => void {
    const heat = new Heat(this.host.vm.agent);
    return () => {
      if (heat.add()) this.insertAt(location, 'hot').then((why) => this.explain(why), ifRefused);
    };
  }

  /** Once a loop runs, it is too late for a probe in it, and a probe in its class would leave it uncompiled. */
  async prepareLoops(locations: readonly Location[]): Promise<void> {
    const inserted = Promise.all(locations.map((location) => this.insertAt(location, 'loop').catch(ifRefused)));
    await settlesWithin(inserted, this.host.vm.agent.allowing(READY_MS, READY_TRIPS));
  }

  ruleIn({ agent }: ProbeRuntime): Promise<number> {
    const { id, hitRange } = this.rules;
    const begin = (hits: number): Promise<void> => agent.addRule(id, hits, hitRange);
    return (this.rule ??= this.rules.countElsewhere(begin, () => agent.counts(id)).then(() => id));
  }

  fallBack(probe: Probe, why: string): void {
    this.failed.add(probe.site);
    this.attempts.set(keyOf(probe.site.place), Promise.resolve(why));
    this.binding.rearm(probe);
  }

  private explain(why: string | undefined): void {
    if (!why) return;
    this.note = `This is hit often, and the debugger has to judge each hit, which slows the program. ${why}`;
    this.binding.report();
  }

  /** Gives the reason, if there will be no probe. */
  private async insertAt(location: Location, cause: 'hot' | 'loop'): Promise<string | undefined> {
    const { vm, probes, redefinitions } = this.host;
    const code = vm.types.methodAt(location);
    if (!(await probes.isAllowedIn(code.holder))) return undefined;
    const place = await redefinitions.between(async () => {
      const found = code.isOutdated ? undefined : await sitePlaceAt(code, location.index);
      return found && (cause === 'hot' || (await this.isWorthPreparing(found, location.index))) ? found : undefined;
    });
    if (!place) return undefined;
    const key = keyOf(place);
    if (cause === 'hot' && this.waiting.has(key)) this.explain(place.isInLoop ? LOOP_RUNS : METHOD_RUNS);
    if (!this.attempts.has(key))
      this.attempts.set(
        key,
        this.insert(place, cause).catch((error: unknown) => reasonOf(vm, error)),
      );
    return this.attempts.get(key);
  }

  /** That a loop is running is known of a stopped thread without loading the agent. */
  private async isWorthPreparing({ method, looping }: SitePlace, index: number): Promise<boolean> {
    if (!(await isLedToByLoop(method, index))) return false;
    const stacks = await Promise.all(this.host.stops.all.map(({ thread }) => thread.affordableFrames()));
    return !stacks.flat().some(({ location }) => [method, ...looping].some(({ id }) => id === location.method));
  }

  private async insert(place: SitePlace, cause: 'hot' | 'loop'): Promise<undefined> {
    const runtime = await this.host.probes.runtime().catch((error: unknown) => {
      this.attempts.delete(keyOf(place));
      throw error;
    });
    const { signal } = this.ended;
    if (signal.aborted) return;
    const key = keyOf(place);
    const probe = this.probeAt(this.waiting.get(key) ?? (await runtime.newSite(place)), runtime);
    this.waiting.set(key, probe.site);
    this.inserting.add(probe);
    let isInserted = false;
    try {
      await probe.ask();
      isInserted = await runtime.rewrites.insert(probe.site, cause === 'hot' ? signal : undefined);
      if (isInserted) this.waiting.delete(key);
      // A site that is not where the breakpoint is would not be there the next time either.
      if (!isInserted || probe.isInUse) this.attempts.delete(key);
    } catch (error) {
      this.waiting.delete(key);
      throw error;
    } finally {
      this.inserting.delete(probe);
      if (!isInserted || !probe.isInUse || signal.aborted) this.retire(probe);
    }
  }

  private probeAt(site: Site, runtime: ProbeRuntime): Probe {
    const probe = new Probe(this.host, runtime, this, site);
    this.probes.add(probe);
    return probe;
  }

  private retire(probe: Probe): void {
    this.probes.delete(probe);
    probe.retire();
  }
}

function keyOf({ method, text }: SitePlace): string {
  return `${method.owner.id} ${text}`;
}
