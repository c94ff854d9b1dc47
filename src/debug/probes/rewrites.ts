import { setTimeout as delay } from 'node:timers/promises';
import { filterAsync, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { codeOf } from '../../vm/types/methodMirror';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';
import { Gate } from './gate';
import type { RuntimeHost } from './host';
import type { ProbeAgent } from './probeAgent';
import { siteCallsIn, type Site } from './site';

/** How long the first thread at a gate waits for the others: for as long as more come, but not for good. */
const [LOOK_MS, LOOK_TRIPS, IDLE_LOOKS, MOST_LOOKS] = [15, 8, 4, 40];
const [FIRST_TRY_MS, LONGEST_RETRY_MS, GATE_MS] = [200, 10_000, 250];

interface Change {
  readonly type: TypeMirror;
  /** Those whose code changes, so that no frame may be running them. */
  readonly methods: readonly MethodInfo[];
  /** Those that would run on uncompiled, which is not worth it while they are busy. */
  readonly spared: readonly MethodInfo[];
  readonly apply: (sites: readonly Site[]) => readonly Site[];
}

/** Puts sites into classes and takes them out again, each at a moment when no frame is running its method. */
export class Rewrites {
  private readonly vm = this.host.vm;
  private readonly rewritten = new WeakSet<TypeMirror>();

  constructor(
    private readonly host: RuntimeHost,
    private readonly agent: ProbeAgent,
  ) {}

  /** False if the method was running. With `patience`, it waits for a frame to return, until that signal. */
  insert(site: Site, patience?: AbortSignal): Promise<boolean> {
    const { method, looping } = site.place;
    const apply = (sites: readonly Site[]): Site[] => [...sites, site];
    const change = { type: method.owner, methods: [method], spared: patience ? [] : looping, apply };
    return patience ? this.throughGate(change, patience) : this.attempt(change);
  }

  /** Meanwhile the site is turned off, and costs nothing. It waits first, since an edited breakpoint will take it over. */
  async remove(site: Site, until: AbortSignal): Promise<void> {
    const { method, isInLoop, looping } = site.place;
    const apply = (sites: readonly Site[]): Site[] => sites.filter((each) => each !== site || until.aborted);
    for (let wait = FIRST_TRY_MS; ; wait = Math.min(2 * wait, LONGEST_RETRY_MS)) {
      await delay(wait, undefined, { ref: false });
      if (until.aborted) return;
      const methods = await methodsWith([site]);
      // A gate's breakpoints would have a loop that is running interpreted.
      if (await this.agent.isRunning(method.owner, isInLoop ? methods : [], looping)) continue;
      const signal = AbortSignal.any([until, AbortSignal.timeout(Math.ceil(this.vm.agent.allowing(GATE_MS, 10)))]);
      if (await this.throughGate({ type: method.owner, methods, spared: [], apply }, signal)) return;
    }
  }

  /** As the debugger leaves, frames no longer need breakpoints, except for the next debugger's in a loop. */
  async restore(type: TypeMirror, sites: readonly Site[]): Promise<void> {
    const methods = await methodsWith(sites.filter(({ place }) => place.isInLoop));
    await this.attempt({ type, methods, spared: sites.flatMap(({ place }) => place.looping), apply: () => [] });
  }

  private async throughGate(change: Change, until: AbortSignal): Promise<boolean> {
    if (await this.attempt(change)) return true;
    const gate = new Gate(this.vm, this.host.redefinitions, change.methods);
    const giveUp = (): void => void (gate.heldCount === 0 && gate.open());
    until.addEventListener('abort', giveUp);
    try {
      if (until.aborted) return false;
      await gate.close();
      await gate.reached;
      for (let [looks, idle] = [0, 0]; looks < MOST_LOOKS && idle < IDLE_LOOKS && gate.heldCount > 0; looks++) {
        if (await this.attempt(change)) return true;
        const before = gate.heldCount;
        await settlesWithin(this.vm.closed, this.vm.agent.allowing(LOOK_MS, LOOK_TRIPS));
        idle = gate.heldCount > before ? 0 : idle + 1;
      }
      return false;
    } finally {
      until.removeEventListener('abort', giveUp);
      gate.open();
    }
  }

  private async attempt({ type, methods, spared, apply }: Change): Promise<boolean> {
    const { agent, host } = this;
    const { redefinitions } = host;
    const isClear = async (): Promise<boolean> =>
      ![...host.keptAsIs].some(({ method }) => methods.some(({ id }) => id === method)) &&
      !(await agent.isRunning(type, methods, spared));
    // The first look holds up no thread.
    if (!(await isClear())) return false;
    return redefinitions.rewrite(type, isClear, async () => {
      const replacement = this.vm.agent.has('staleOriginals') ? redefinitions.replacementOf(type) : undefined;
      if (replacement === 'unknown') throw new UserError('A Java agent has redefined the class.');
      const sites = apply(host.sites.get(type) ?? []);
      await agent.rewrite(type, sites, replacement, this.rewritten.has(type));
      this.rewritten.add(type);
      if (sites.length > 0) host.sites.set(type, sites);
      else host.sites.delete(type);
    });
  }
}

/** A site whose method has been replaced is in none. */
async function methodsWith(sites: readonly Site[]): Promise<MethodInfo[]> {
  const isInCode = async (site: Site): Promise<boolean> =>
    (await siteCallsIn(codeOf(site.place.method), [site])).length > 0;
  return (await filterAsync(sites, isInCode)).map(({ place }) => place.method);
}
