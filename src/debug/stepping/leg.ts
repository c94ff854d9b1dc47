import { StepDepth, StepSize } from '../../jdwp/constants';
import type { Modifier } from '../../jdwp/events';
import { ANY_TYPE, type Location, type ThreadId } from '../../jdwp/ids';
import { ignore } from '../../util/errors';
import { RequestGroup, type Verdict } from '../../vm/eventRequests';
import type { Frame } from '../../vm/frame';
import type { MethodMirror } from '../../vm/methodMirror';
import type { Vm } from '../../vm/vm';
import { canBreakCheaplyIn, handlersIn, returnsOf } from './landings';
import type { ReturnedValues } from './returnedValues';

/** Watching calls keeps the thread in the interpreter, so it ends after this long or this many. */
const WATCH_MS = 15;
const WATCHED_CALLS = 300;
/** Each exception costs a round trip. After this many, every handler gets a breakpoint instead. */
const FOLLOWED_EXCEPTIONS = 20;

/** How the thread came up: at a breakpoint of the leg, on entering a method, or at the end of the agent's own step. */
export type Arrival = 'landing' | 'entry' | 'step';

/** The requests for one run of a stepping thread, from a resume to the next place where it is looked at. */
export class Leg {
  private readonly requests: RequestGroup;
  private readonly places = new Set<string>();
  private readonly onlyThread: Modifier;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly vm: Vm,
    private readonly thread: ThreadId,
    private readonly onArrival: (leg: Leg, frame: Frame, how: Arrival) => Promise<Verdict>,
  ) {
    this.requests = new RequestGroup(vm.requests);
    this.onlyThread = { kind: 'threadOnly', thread };
  }

  get isOver(): boolean {
    return this.requests.isCleared;
  }

  end(): void {
    clearTimeout(this.timer);
    this.requests.clear();
  }

  breakAt(locations: readonly Location[]): void {
    for (const location of locations) {
      const place = `${location.type} ${location.method} ${location.index}`;
      if (this.places.has(place)) continue;
      this.places.add(place);
      const modifiers: Modifier[] = [{ kind: 'locationOnly', location }, this.onlyThread];
      this.requests
        .add({
          kind: 'breakpoint',
          modifiers,
          handle: (_, thread) => this.onArrival(this, thread.foundAt(location), 'landing'),
        })
        .catch(ignore);
    }
  }

  enterMethods(except: readonly string[]): void {
    const modifiers = [this.onlyThread, ...excluding(except)];
    this.requests
      .add({
        kind: 'methodEntry',
        modifiers,
        handle: ({ location }, thread) => this.onArrival(this, thread.foundAt(location), 'entry'),
      })
      .catch(ignore);
  }

  /** Before Java 25, this leaves the thread in the interpreter until the top frame returns, however short the step. */
  stepByAgent(depth: keyof typeof StepDepth, byInstruction: boolean, except: readonly string[]): void {
    const step: Modifier = {
      kind: 'step',
      thread: this.thread,
      size: byInstruction ? StepSize.instruction : StepSize.line,
      depth: StepDepth[depth],
    };
    this.requests
      .add({
        kind: 'step',
        modifiers: [step, ...excluding(except)],
        handle: ({ location }, thread) => this.onArrival(this, thread.foundAt(location), 'step'),
      })
      .catch(ignore);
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
        handle: async ({ catchLocation }, thread) => {
          methods ??= new Set((await thread.frames()).slice(-height).map(({ method }) => method));
          const catcher = this.vm.types.methodAt(catchLocation);
          if (methods.has(catcher) && !catcher.isObsolete) this.breakAt([catchLocation]);
          if (++count < FOLLOWED_EXCEPTIONS) return;
          this.breakAt(await handlersIn(methods));
          requests.clear();
        },
      })
      .catch(ignore);
  }

  /**
   * Notes what the calls on the way return. If they turn out heavy, the thread is let run at full speed, and comes up
   * only at the returns of the call under way and at `afterCalls`.
   */
  watchResults(returned: ReturnedValues, stepped: MethodMirror | undefined, afterCalls: readonly Location[]): void {
    const calls = this.requests.subgroup();
    const giveUp = async (): Promise<void> => {
      if (calls.isCleared) return;
      calls.clear();
      this.breakAt(afterCalls);
      const method = stepped ?? (returned.outermostCall && this.vm.types.methodAt(returned.outermostCall));
      if (method && (this.vm.requests.hasBreakpointIn(method) || (await canBreakCheaplyIn(method))))
        this.breakAt(await returnsOf(method));
    };
    let count = 0;
    const entered = (location: Location): void => {
      returned.entered(location);
      if (++count === WATCHED_CALLS) giveUp().catch(ignore);
    };
    const modifiers = [this.onlyThread];
    calls
      .add({
        kind: 'methodExitWithValue',
        modifiers,
        observe: ({ location, value }) => returned.exited(location, value),
      })
      .catch(ignore);
    calls.add({ kind: 'methodEntry', modifiers, observe: ({ location }) => entered(location) }).then(() => {
      if (!this.isOver) this.timer = setTimeout(() => void giveUp().catch(ignore), WATCH_MS);
    }, ignore);
  }
}

function excluding(patterns: readonly string[]): Modifier[] {
  return patterns.map((pattern) => ({ kind: 'classExclude', pattern }));
}
