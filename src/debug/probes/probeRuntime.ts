import { randomUUID } from 'node:crypto';
import { ifGone } from '../../jdwp/errors';
import { lazy, Queue } from '../../util/async';
import { Hits, type SiteOwner } from './hits';
import type { RuntimeHost } from './host';
import { LogBuffer } from './logBuffer';
import { ProbeAgent } from './probeAgent';
import { ifRefused } from './refusals';
import { Rewrites } from './rewrites';
import { SITE_CLASS, type Site, type SitePlace } from './site';
import { watchProbes } from './watchdog';

/** All that probes need, once the agent is in the JVM. */
export class ProbeRuntime {
  readonly hits = new Hits(this.host);
  readonly rewrites = new Rewrites(this.host, this.agent);
  /** The classes of an earlier debugger's sites are still there. */
  private readonly session = randomUUID().slice(0, 8);
  private readonly left = new AbortController();
  private readonly changes = new Queue();
  private readonly removals = new WeakMap<Site, AbortController>();
  private lastId = 0;
  openLog: LogBuffer | undefined;

  private constructor(
    private readonly host: RuntimeHost,
    readonly agent: ProbeAgent,
  ) {
    void host.vm.closed.then(() => this.left.abort());
  }

  static async start(host: RuntimeHost): Promise<ProbeRuntime> {
    const runtime = new ProbeRuntime(host, await ProbeAgent.load(host.vm, await host.expressions.evaluator()));
    await runtime.hits.listenIn(await runtime.agent.hitMethod());
    return runtime;
  }

  readonly markCalls = lazy(() => this.agent.markCalls(this.host.onGuard));

  readonly watch = lazy(() => watchProbes(this.host, this.agent, this.hits));

  readonly log = lazy(async (): Promise<LogBuffer> => {
    const { vm, context } = this.host;
    return (this.openLog = await LogBuffer.open(vm, context.listener, await this.agent.openLog()));
  });

  async newSite(place: SitePlace): Promise<Site> {
    const id = ++this.lastId;
    const site = { id, place, simpleName: `${SITE_CLASS}${id}_${this.session}` };
    this.host.vm.threads.probeTypes.add((await this.agent.addSite(site)).id);
    return site;
  }

  /** It is in the code, and no breakpoint uses it. */
  isFree(site: Site): boolean {
    return this.removals.has(site);
  }

  take(owner: SiteOwner): void {
    this.hits.owners.set(owner.site.id, owner);
    this.removals.get(owner.site)?.abort();
    this.removals.delete(owner.site);
  }

  /** Changes what sites lead to, in order. That of a former owner is dropped. */
  change(owner: SiteOwner, task: () => Promise<void>): Promise<void> {
    return this.changes.run(async () => (this.hits.owners.get(owner.site.id) === owner ? task() : undefined));
  }

  retire(site: Site): void {
    this.hits.owners.delete(site.id);
    const isInserted = this.host.sites.get(site.place.method.owner)?.includes(site);
    if (this.left.signal.aborted || !isInserted) return;
    const removal = new AbortController();
    this.removals.set(site, removal);
    this.changes
      .run(() => this.agent.turnOff(site))
      .then(() => this.rewrites.remove(site, AbortSignal.any([removal.signal, this.left.signal])))
      .catch(ifRefused);
  }

  /** What this does not get done, the agent does by itself. Only the debugger, though, knows the replaced classes' code. */
  async leave(): Promise<void> {
    this.left.abort();
    for (const [type, sites] of this.host.sites) await this.rewrites.restore(type, sites).catch(ifRefused);
    await this.openLog?.flush().catch(ifGone);
  }
}
