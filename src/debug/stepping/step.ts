import { isInvoke, isReturn } from '../../java/bytecode';
import { StepDepth, StepSize } from '../../jdwp/constants';
import type { Modifier } from '../../jdwp/events';
import type { Location, ThreadId } from '../../jdwp/ids';
import { ignore } from '../../util/errors';
import { RequestGroup } from '../../vm/eventRequests';
import type { Frame } from '../../vm/frame';
import type { HeldThread } from '../../vm/heldThread';
import type { StopCause } from '../../vm/stopCause';
import type { Vm } from '../../vm/vm';
import { cheapReturns, handlersIn, hasBytecode, lineExits, returnSite } from './landings';
import { ReturnedValues } from './returnedValues';
import type { StepFilter } from './stepFilter';

export type StepKind = keyof typeof StepDepth;

/** The agent's own step keeps the thread in the interpreter. After this long, or this many calls, breakpoints take over. */
const NATIVE_MS = 30;
const NATIVE_CALLS = 300;
/** A line that keeps calling is a loop, and coming up after each call would cost more than the calls. */
const MAX_RETURNS_TO_LINE = 8;
/** Each hit by a recursive call costs a round trip. Past this many, the interpreter is cheaper. */
const MAX_RECURSIVE_HITS = 100;

export interface StepPlan {
  readonly kind: StepKind;
  readonly byInstruction: boolean;
  /** The offset of the call to step into. */
  readonly target?: number;
  readonly suspendAll: boolean;
  readonly reason: 'step' | 'restart';
}

/** What the step is measured against. `height` counts frames from the bottom of the stack. */
export interface Anchor {
  readonly height: number;
  readonly line: number | undefined;
  readonly frame: Frame;
}

/** One step of one thread, from the user's request to the place where it ends. */
export class Step {
  private readonly returned = new ReturnedValues();
  private leg: RequestGroup;
  private timer: NodeJS.Timeout | undefined;
  private kind: StepKind;
  private target: number | undefined;
  private hurries = 0;
  private recursiveHits = 0;
  private isOver = false;

  constructor(
    private readonly vm: Vm,
    private readonly id: ThreadId,
    private readonly plan: StepPlan,
    private anchor: Anchor,
    private readonly filter: StepFilter,
  ) {
    this.leg = new RequestGroup(vm.requests);
    this.target = plan.target === anchor.frame.location.index ? undefined : plan.target;
    this.kind = this.target === undefined ? plan.kind : 'over';
  }

  /** Returns what must be sent just before the thread resumes. */
  async prepare(): Promise<() => void> {
    const code = await this.anchor.frame.method.instructions();
    const lines = await this.anchor.frame.method.lines();
    const onLine = code.filter(
      ({ index }) => lines.findLast((entry) => entry.index <= index)?.line === this.anchor.line,
    );
    const hasResults =
      this.kind === 'out' || onLine.some((instruction) => isInvoke(instruction) || isReturn(instruction));
    return () => this.walk(this.kind, hasResults && !this.plan.byInstruction);
  }

  cancel(): void {
    this.isOver = true;
    this.endLeg();
  }

  private endLeg(): void {
    clearTimeout(this.timer);
    this.leg.clear();
  }

  private newLeg(): RequestGroup {
    this.endLeg();
    return this.isOver ? this.leg : (this.leg = new RequestGroup(this.vm.requests));
  }

  /** Moves by the agent's own step, which is exact and needs no knowledge of the code. */
  private walk(depth: StepKind, watchResults: boolean): void {
    const leg = this.newLeg();
    const size = this.plan.byInstruction && depth !== 'out' ? StepSize.instruction : StepSize.line;
    const excluded = depth === 'into' && !this.plan.byInstruction ? this.filter.agentPatterns : [];
    const modifiers: Modifier[] = [
      { kind: 'step', thread: this.id, size, depth: StepDepth[depth] },
      ...excluded.map((pattern) => ({ kind: 'classExclude', pattern }) as const),
    ];
    const requested = leg.add({
      kind: 'step',
      modifiers,
      handle: ({ location }, thread) => this.arrive(thread, location),
    });
    if (this.target !== undefined) this.breakAt(leg, [this.anchor.frame.method.location(this.target)]);
    if (watchResults && this.vm.agent.version.level >= 6) this.watchResults(leg, depth !== 'into');
    if (depth !== 'into') requested.then(() => this.hurrySoon(leg), ignore);
    else requested.catch(ignore);
  }

  private watchResults(leg: RequestGroup, mayHurry: boolean): void {
    const modifiers: Modifier[] = [{ kind: 'threadOnly', thread: this.id }];
    const calls = leg.subgroup();
    let count = 0;
    calls
      .add({
        kind: 'methodExitWithValue',
        modifiers,
        observe: ({ location, value }) => this.returned.exited(location, value),
      })
      .catch(ignore);
    const entered = (location: Location): void => {
      this.returned.entered(location);
      if (++count !== NATIVE_CALLS) return;
      if (mayHurry && this.recursiveHits < MAX_RECURSIVE_HITS) this.hurry(leg).catch(ignore);
      else calls.clear();
    };
    calls.add({ kind: 'methodEntry', modifiers, observe: ({ location }) => entered(location) }).catch(ignore);
  }

  private hurrySoon(leg: RequestGroup): void {
    if (leg.isCleared || this.recursiveHits >= MAX_RECURSIVE_HITS) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.hurry(leg).catch(ignore), NATIVE_MS);
  }

  /** Swaps the agent's step for breakpoints at every place where the thread can come up, so that it runs compiled code. */
  private async hurry(leg: RequestGroup): Promise<void> {
    clearTimeout(this.timer);
    if (this.vm.suspensions.isHeld(this.id)) return this.hurrySoon(leg);
    const hold = await this.vm.suspensions.pause(this.id);
    try {
      const frames = await hold.thread.frames();
      if (leg.isCleared) return;
      const above = frames.length - this.anchor.height;
      const anchored = frames[above];
      const isOnLine = anchored && (await anchored.method.lineAt(anchored.location.index)) === this.anchor.line;
      // Anywhere else, the agent may be about to report the end of its step.
      const isUnderWay = above > 0 || (above === 0 && (this.kind === 'out' || (isOnLine && !this.plan.byInstruction)));
      if (!anchored || !isUnderWay || hold.thread.isAtEvent) return this.hurrySoon(leg);
      const landings = await this.landings(frames, above, anchored);
      if (landings && !leg.isCleared) this.breakAt(this.newLeg(), landings);
    } finally {
      hold.release();
    }
  }

  private async landings(frames: readonly Frame[], above: number, anchored: Frame): Promise<Location[] | undefined> {
    const below = frames.slice(above + 1);
    const [isAnchorUsable, ...usable] = await Promise.all([anchored, ...below].map(hasBytecode));
    if (!isAnchorUsable || below.some(({ method }) => method.isObsolete)) return undefined;
    const caller = below[usable.indexOf(true)];
    const callee = frames[above - 1];
    const comesUpAfterCall =
      this.kind !== 'out' && callee && (this.plan.byInstruction || ++this.hurries <= MAX_RETURNS_TO_LINE);
    const returnsOf = ({ method }: Frame): Promise<Location[]> =>
      cheapReturns(method, this.vm.requests.hasBreakpointIn(method));
    const parts = [
      caller ? returnSite(caller) : [],
      handlersIn(this.kind === 'out' ? below : [anchored, ...below]),
      this.kind === 'out' ? returnsOf(anchored) : lineExits(anchored.method, this.anchor.line),
      comesUpAfterCall ? returnSite(anchored) : [],
      comesUpAfterCall ? returnsOf(callee) : [],
      this.target === undefined ? [] : [anchored.method.location(this.target)],
    ];
    return (await Promise.all(parts.map((part) => Promise.resolve(part)))).flat();
  }

  private breakAt(leg: RequestGroup, locations: readonly Location[]): void {
    const unique = new Map(
      locations.map((location) => [`${location.type} ${location.method} ${location.index}`, location]),
    );
    for (const location of unique.values()) {
      const modifiers: Modifier[] = [
        { kind: 'locationOnly', location },
        { kind: 'threadOnly', thread: this.id },
      ];
      leg.add({ kind: 'breakpoint', modifiers, handle: (_, thread) => this.hit(leg, thread, location) }).catch(ignore);
    }
  }

  private async hit(leg: RequestGroup, thread: HeldThread, location: Location): Promise<StopCause | undefined> {
    const [height, code] = await Promise.all([thread.frameCount(), this.vm.types.methodAt(location).instructions()]);
    if (leg.isCleared) return undefined;
    const above = height - this.anchor.height;
    const isAtReturn = code.some((instruction) => instruction.index === location.index && isReturn(instruction));
    const isWanted =
      above < 0 || (this.kind === 'out' ? above === 0 && isAtReturn : above === 0 || (above === 1 && isAtReturn));
    if (!isWanted && ++this.recursiveHits < MAX_RECURSIVE_HITS) return undefined;
    this.returned.resumeAt((await thread.frames(0, Math.max(above, 0))).map((frame) => frame.location).reverse());
    return this.arrive(thread, location);
  }

  /** The thread is held somewhere on its way. Ends the step, or starts its next leg. */
  private async arrive(thread: HeldThread, location: Location): Promise<StopCause | undefined> {
    this.endLeg();
    const frame = thread.foundAt(location);
    const [height, line] = await Promise.all([thread.frameCount(), frame.method.lineAt(location.index)]);
    const next = await this.nextLeg(frame, height - this.anchor.height, line).catch(() => 'stop' as const);
    if (this.isOver) return undefined;
    if (next === 'stop') {
      const values = this.returned.describe(this.vm.types);
      values.catch(ignore);
      return { reason: this.plan.reason, suspendAll: this.plan.suspendAll, values };
    }
    if (next === 'run') this.cancel();
    else this.walk(next, height >= this.anchor.height && this.kind !== 'into' && height - this.anchor.height < 2);
    return undefined;
  }

  private async nextLeg(frame: Frame, above: number, line: number | undefined): Promise<StepKind | 'stop' | 'run'> {
    if (this.kind === 'out' ? above >= 0 : this.kind === 'over' && above > 0) return 'out';
    if (this.plan.byInstruction) return 'stop';
    const isInAnchor = above === 0 && frame.method === this.anchor.frame.method;
    if (isInAnchor && frame.location.index === this.target) {
      [this.kind, this.target] = ['into', undefined];
      return 'into';
    }
    // At offset 0, this is the next call of the method, as when a stream runs a lambda again.
    if (isInAnchor && line === this.anchor.line && frame.location.index > 0) return this.kind;

    const verdict = await this.filter.verdict(frame.method, above > 0);
    if (verdict !== 'through') return verdict;
    if (above > 0) return 'into';

    // The step has returned into hidden code. With none of the user's below, it would slow the thread for ever.
    const frames = await frame.thread.frames();
    const shown = await this.filter.firstShown(frames);
    if (!shown) return 'run';
    const height = frames.length - shown.depth;
    this.anchor =
      this.kind === 'out'
        ? { height: height + 1, line: undefined, frame: frames[shown.depth - 1] ?? frame }
        : { height, line: undefined, frame: shown };
    [this.kind, this.target] = [this.kind === 'out' ? 'out' : 'into', undefined];
    return this.kind;
  }
}
