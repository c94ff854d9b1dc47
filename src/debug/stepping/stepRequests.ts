import { StepDepth, StepSize } from '../../jdwp/constants';
import { ifGone } from '../../jdwp/errors';
import type { Modifier } from '../../jdwp/events';
import { ANY_TYPE, type Location, type ThreadId } from '../../jdwp/ids';
import { RequestGroup, type Verdict } from '../../vm/events/eventRequests';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import { HISTORY_PACKAGE } from '../../vm/types/madeClasses';
import { isOutdatedPlace, type MethodMirror, type Place } from '../../vm/types/methodMirror';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { arrivalAt, canBreakCheaplyIn, handlersIn, returnsOf } from './resumePoints';
import type { ReturnedValues } from './returnedValues';

/** Watching calls keeps the thread in the interpreter, so the wait for their results ends after this long or this many. */
const WATCH_MS = 15;
const WATCHED_CALLS = 300;
/** How often the thread may be found between two calls before it is let run all the same. */
const MAX_LOOKS = 8;
/** Each exception costs a round trip. After this many, every handler gets a breakpoint instead. */
const FOLLOWED_EXCEPTIONS = 20;
const RECORDING = `${HISTORY_PACKAGE}*`;

/** How the thread came up: at a breakpoint of the step, on entering a method, or at the end of the agent's own step. */
export type Arrival = 'landing' | 'entry' | 'step';

/** The requests for one run of a stepping thread, from a resume to the next place where it is looked at. */
export class StepRequests {
  private readonly requests: RequestGroup;
  private readonly forResult: RequestGroup;
  private readonly places = new Set<string>();
  private readonly onlyThread: Modifier;
  private isStepping = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly vm: Vm,
    private readonly thread: ThreadId,
    private readonly onArrival: (requests: StepRequests, frame: Frame, how: Arrival) => Promise<Verdict>,
  ) {
    this.requests = new RequestGroup(vm.requests);
    this.forResult = this.requests.subgroup();
    this.onlyThread = { kind: 'threadOnly', thread };
  }

  get isOver(): boolean {
    return this.requests.isCleared;
  }

  end(): void {
    clearTimeout(this.timer);
    this.requests.clear();
  }

  breaksIn(types: readonly TypeMirror[]): boolean {
    return [...this.places].some((place) => types.some(({ id }) => place.startsWith(`${id} `)));
  }

  forgoResult(): void {
    this.forResult.clear();
  }

  /** If their code has been replaced meanwhile, the thread comes up after one instruction instead. */
  breakAt(locations: readonly Place[], requests = this.requests): void {
    if (locations.some(isOutdatedPlace)) return this.stepByAgent('into', true, []);
    for (const location of locations) {
      const place = `${location.type} ${location.method} ${location.index}`;
      if (this.places.has(place)) continue;
      this.places.add(place);
      const modifiers: Modifier[] = [{ kind: 'locationOnly', location }, this.onlyThread];
      const handle = async (_: unknown, thread: HeldThread): Promise<Verdict> =>
        this.onArrival(this, await thread.frame(0), 'landing');
      requests.add({ kind: 'breakpoint', modifiers, handle }).catch(ifGone);
    }
  }

  enterMethods(except: readonly string[]): void {
    const modifiers = [this.onlyThread, ...this.excluding(except)];
    this.requests.add({ kind: 'methodEntry', modifiers, handle: this.arrival('entry') }).catch(ifGone);
  }

  /** Before Java 25, this leaves the thread in the interpreter until the top frame returns, however short the step. */
  stepByAgent(depth: keyof typeof StepDepth, byInstruction: boolean, except: readonly string[]): void {
    if (this.isStepping) return;
    this.isStepping = true;
    const size = byInstruction ? StepSize.instruction : StepSize.line;
    const step: Modifier = { kind: 'step', thread: this.thread, size, depth: StepDepth[depth] };
    const modifiers = [step, ...this.excluding(except)];
    this.requests.add({ kind: 'step', modifiers, handle: this.arrival('step') }).catch(ifGone);
  }

  private excluding(patterns: readonly string[]): Modifier[] {
    const all = this.vm.types.hasRecordedCode ? [...patterns, RECORDING] : patterns;
    return all.map((pattern) => ({ kind: 'classExclude', pattern }));
  }

  private arrival(how: Arrival): (event: { location: Location }, thread: HeldThread) => Promise<Verdict> {
    return ({ location }, thread) => this.onArrival(this, thread.foundAt(location), how);
  }

  /** Comes up in the handler, if an exception is caught in one of the bottom `height` frames. */
  followExceptions(height: number): void {
    const requests = this.requests.subgroup();
    let methods: Set<MethodMirror> | undefined;
    let count = 0;
    requests
      .add({
        kind: 'exception',
        modifiers: [this.onlyThread, { kind: 'exceptionOnly', type: ANY_TYPE, caught: true, uncaught: false }],
        // It is thrown on from a hook as it leaves each recorded frame.
        inHooks: true,
        handle: async ({ catchLocation }, thread) => {
          methods ??= await bottomMethods(thread, height);
          const catcher = this.vm.types.methodAt(catchLocation);
          if (methods.has(catcher)) this.breakAt(await arrivalAt(catcher, catchLocation.index));
          if (++count < FOLLOWED_EXCEPTIONS) return;
          this.breakAt(await handlersIn(methods));
          requests.clear();
        },
      })
      .catch(ifGone);
  }

  /**
   * Notes what the calls whose frames are at `height` return. If one turns out heavy, the thread is let run at full
   * speed, and comes up only at the returns of that call and at `afterCalls`.
   */
  watchResults(returned: ReturnedValues, height: number, afterCalls: readonly Place[]): void {
    const modifiers = [this.onlyThread];
    let [count, countAtLook, looks] = [0, 0, 0];
    const entered = (location: Location): void => {
      returned.entered(location);
      if (++count === WATCHED_CALLS) hurry();
    };
    const requests = [
      this.vm.requests.add({
        kind: 'methodExitWithValue',
        modifiers,
        observe: ({ location, value }) => returned.exited(location, value),
      }),
      this.vm.requests.add({ kind: 'methodEntry', modifiers, observe: ({ location }) => entered(location) }),
    ];
    const hurrySoon = (): void => {
      if (!this.isOver) this.timer = setTimeout(hurry, WATCH_MS);
    };
    let isHurrying = false;
    const hurry = (): void => {
      clearTimeout(this.timer);
      if (isHurrying) return;
      if (this.vm.suspensions.isHeld(this.thread)) return hurrySoon();
      isHurrying = true;
      const look = async (thread: HeldThread): Promise<void> => {
        const returns = await this.returnsOfCall(thread, height);
        // On a busy machine, the thread may simply not have had its turn.
        const isAtWork =
          returns === undefined &&
          (count !== countAtLook || !(await canBreakCheaplyIn((await thread.frame(0)).method)));
        countAtLook = count;
        isHurrying = returns !== undefined || (isAtWork && ++looks === MAX_LOOKS);
        if (!isHurrying) return hurrySoon();
        this.breakAt(afterCalls);
        this.breakAt(returns ?? [], this.forResult);
        for (const request of requests) request.drain();
      };
      this.vm.suspensions.whilePaused(this.thread, look).catch(ifGone);
    };
    this.requests.adopt(...requests);
    Promise.all(requests.map(({ ready }) => ready)).then(hurrySoon, ifGone);
  }

  /** Undefined if the thread is not inside such a call, or is just leaving it. */
  private async returnsOfCall(thread: HeldThread, height: number): Promise<Place[] | undefined> {
    const depth = (await thread.frameCount()) - height;
    if (depth < 0) return undefined;
    const { method, location } = await thread.frame(depth);
    const returns = await returnsOf(method);
    if (returns.some(({ index }) => index === location.index)) return undefined;
    return this.vm.requests.hasBreakpointIn(method) || (await canBreakCheaplyIn(method)) ? returns : [];
  }
}

/** The stack above them may have overflowed. */
async function bottomMethods(thread: HeldThread, height: number): Promise<Set<MethodMirror>> {
  const frames = await thread.frames(Math.max(0, (await thread.frameCount()) - height), height);
  return new Set(frames.map(({ method }) => method));
}
