import type { CompiledProbe } from '../../eval/compile/probeCompiler';
import type { Snippet } from '../../eval/snippet';
import { mapInOrder, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { Verdict } from '../../vm/events/eventRequests';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import type { HitRules } from '../breakpoints/hitRules';
import type { Debuggee } from '../debuggee';
import { Heat } from './heat';
import type { SiteOwner } from './hits';
import type { ProbeCode } from './probeAgent';
import type { ProbeRuntime } from './probeRuntime';
import { ifRefused, reasonOf } from './refusals';
import { variablesPassedTo, type Progress, type Site } from './site';

/** The site is there already, so only compiling is left to pay. */
const LINKING_SHARE = 0.1;
/** A thread that ran on meanwhile would keep the debugger from its work. */
const [LINKING_MS, LINKING_TRIPS] = [1000, 30];
const ONLY_INTERPRETED =
  'Its code is wrong, has a loop, assigns a local variable, or needs a cast, another frame or a variable of the console.';

export type ProbeHost = Pick<Debuggee, 'vm' | 'context' | 'expressions' | 'redefinitions' | 'probes' | 'stops'>;

/** What a probe needs of its breakpoint. */
export interface ProbeOwner {
  readonly rules: HitRules;
  judge(frame: Frame, progress: Progress): Promise<Verdict>;
  /** The number by which the target knows the rules. The hits are counted there from then on. */
  ruleIn(runtime: ProbeRuntime): Promise<number>;
  /** The target cannot judge this place, so it needs an ordinary breakpoint again. */
  fallBack(probe: Probe, why: string): void;
}

/**
 * What one site does for a breakpoint. It starts by asking the debugger about every hit, which gives the frame in which
 * to check the code. Once that is linked, the debugger hears only of the hits that stop, fail or log.
 */
export class Probe implements SiteOwner {
  private heat = new Heat(this.host.vm.agent, LINKING_SHARE);
  private readonly chatter = new Heat(this.host.vm.agent);
  /** The class's definition that the code was checked against. Undefined while it asks. */
  private linkedTo: object | undefined;
  private asking: Promise<void> | undefined;
  /** Its site was found where the breakpoint is. */
  isInUse = false;

  constructor(
    private readonly host: ProbeHost,
    private readonly runtime: ProbeRuntime,
    private readonly owner: ProbeOwner,
    readonly site: Site,
  ) {
    runtime.take(this);
  }

  ask(): Promise<void> {
    return (this.asking ??= this.runtime.change(this, () => this.runtime.agent.ask(this.site)));
  }

  /** Names may mean something else after a redefinition, and constants may have changed. */
  async standIn(): Promise<void> {
    this.isInUse = true;
    if (this.linkedTo && this.linkedTo !== this.site.place.method.owner.definition) {
      this.linkedTo = this.asking = undefined;
      this.heat = new Heat(this.host.vm.agent, LINKING_SHARE);
    }
    await this.ask().catch((error: unknown) => this.giveUp(error));
  }

  async judge(frame: Frame, progress: Progress): Promise<Verdict> {
    const verdict = await this.owner.judge(frame, progress);
    const { rules } = this.owner;
    if (progress instanceof Error && rules.hasFailed)
      await this.runtime.agent.ignoreFailures(rules.id).catch(ifRefused);
    if (!verdict && !this.linkedTo && this.heat.add()) await this.link(frame);
    return verdict;
  }

  async logged(): Promise<void> {
    await this.host.probes.flush();
    if (this.chatter.add()) await this.runtime.agent.stopWaiting(this.owner.rules.id).catch(ifRefused);
  }

  /** Later hits are judged by the debugger, which can see what its calls wait for. */
  async stalled(thread: HeldThread): Promise<void> {
    const { vm, context, stops } = this.host;
    this.owner.fallBack(this, 'Its code has once run out of time.');
    const cause = await this.owner.rules.timedOut(await thread.frame(0), context.settings().evaluationTimeout);
    if (cause) stops.begin(vm.suspensions.hold(thread.id), cause);
  }

  retire(): void {
    this.runtime.retire(this.site);
  }

  private async link(frame: Frame): Promise<void> {
    const linkedTo = (this.linkedTo = frame.method.holder.definition);
    const code = await this.compile(frame).catch(ifRefused);
    const install = async (): Promise<void> => {
      if (this.linkedTo !== linkedTo) return;
      if (!code) return this.owner.fallBack(this, ONLY_INTERPRETED);
      await (code === 'irrelevant' ? this.runtime.agent.turnOff(this.site) : this.install(code));
    };
    const installed = this.runtime.change(this, install).catch((error: unknown) => this.giveUp(error));
    await settlesWithin(installed, this.host.vm.agent.allowing(LINKING_MS, LINKING_TRIPS));
  }

  private async giveUp(error: unknown): Promise<void> {
    this.owner.fallBack(this, await reasonOf(this.host.vm, error));
  }

  private async install(code: ProbeCode): Promise<void> {
    const { runtime, owner } = this;
    const [rule, log] = await Promise.all([owner.ruleIn(runtime), code.message && runtime.log(), runtime.markCalls()]);
    log?.formats.set(rule, owner.rules);
    const pieces = [code.condition ?? [], code.message ?? []].flat();
    if (pieces.some(({ mayRunOtherCode }) => mayRunOtherCode)) {
      this.host.probes.mayRunOtherCode = true;
      runtime.watch().catch(ifRefused);
    }
    await runtime.agent.link(this.site, rule, code);
  }

  /** A line with lambdas has several places, and the rules are `irrelevant` at those that lack their variables. */
  private async compile(frame: Frame): Promise<ProbeCode | 'irrelevant' | undefined> {
    const { rules } = this.owner;
    if (await rules.isMeantForOuterCode(frame)) return 'irrelevant';
    const variables = await variablesPassedTo(this.site, frame.method);
    if (!variables) return undefined;
    const compiled = (snippet: Snippet, role: 'condition' | 'text'): Promise<CompiledProbe | undefined | null> =>
      this.host.expressions
        .compiled(snippet, frame, role, variables)
        .catch((error: unknown) => expecting(UserError)(error) ?? null);
    const condition = rules.condition && (await compiled(rules.condition, 'condition'));
    const parts = await mapInOrder(rules.loggedValues, (each) => compiled(each, 'text'));
    const isWrong = condition === null || (!rules.filters && parts.includes(null));
    if (isWrong && (await rules.isMeantForElsewhere(frame))) return 'irrelevant';
    if (rules.condition && !condition) return undefined;
    const message = parts.flatMap((part) => part ?? []);
    // The debugger keeps back the messages of such a place if they are incomplete.
    if (rules.logs && message.length === parts.length && !(await rules.isMeantForElsewhere(frame)))
      return { condition: condition ?? undefined, message };
    return rules.filters ? { condition: condition ?? undefined, message: undefined } : undefined;
  }
}
