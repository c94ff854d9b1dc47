import type { Level } from '../../java/classfile/kotlinVariables';
import { Access, isReferenceDescriptor, parseMethodDescriptor } from '../../java/descriptors';
import { StackFrame, ThreadReference } from '../../jdwp/commands/threads';
import { isJdwpError, orElse, orMissing } from '../../jdwp/errors';
import type { FrameId, Location } from '../../jdwp/ids';
import { asObject, VOID, type Reference, type Value } from '../../jdwp/values';
import { awaitedLater, lazy } from '../../util/async';
import { required, UserError } from '../../util/errors';
import { isInScope, unnamedArguments, type LocalVariable, type MethodMirror } from '../types/methodMirror';
import { checked } from '../types/typeChecks';
import { isStatic } from '../types/typeMirror';
import { mayBeDropped } from './droppedVariables';
import type { SuspendedThread } from './suspendedThread';

/** A suspended thread with its frames. */
export interface HeldThread extends SuspendedThread {
  /** Records where an event found the thread, so that the top frame is known without asking. */
  foundAt(location: Location): Frame;
  frame(depth: number): Promise<Frame>;
  /** Up to `count` frames from depth `start`, or all of them. */
  frames(start?: number, count?: number): Promise<Frame[]>;
  /** The same, but fewer where reading them all would hold up the JVM for long. */
  affordableFrames(start?: number, count?: number): Promise<Frame[]>;
  /** After a redefinition, the JVM no longer says which method a frame in replaced code runs. */
  forgetCode(): void;
  /** The frame at this depth as it was before its code was replaced, if it had been looked at. */
  formerFrame(depth: number): Frame | undefined;
}

/** The call of a Kotlin inline function, or of a lambda that was passed to one. */
export interface Inlined {
  /** The function's. For a lambda, that of the function which it was passed to. */
  readonly name: string;
  readonly isLambda: boolean;
  /** The class in whose source it is written. */
  readonly className: string;
  /** Its position as the class file has it, which the class's source map turns into a file and a line. */
  readonly line: number;
}

/** Of the names in a table of variables, only Kotlin's are like this. */
const KOTLIN_MADE = /^\$(i\$[fa]\$|completion|continuation|result)|\$iv$/;

/** A frame is a thread and a depth. Calls cannot change its locals, so they are read once. */
export class Frame {
  readonly method: MethodMirror;
  /** Set only for a row of the Call Stack. `innermostOf` gives that row for any other frame. */
  readonly inlined: Inlined | undefined;
  private values: Promise<Map<number, Value | Error>> | undefined;
  private named: typeof this.values;

  constructor(
    readonly thread: HeldThread,
    readonly depth: number,
    readonly location: Location,
  ) {
    this.method = thread.vm.types.methodAt(location);
  }

  /** This frame, or the one that stands for it since its class was redefined. */
  async current(): Promise<Frame> {
    return this.method.isOutdated ? this.thread.frame(this.depth) : this;
  }

  /** Whether both stand for one row of the Call Stack. */
  isSameRow(other: Frame): boolean {
    return other.constructor === this.constructor && other.depth === this.depth;
  }

  /** Whether it stands for a whole frame of the JVM's, which is several rows if Kotlin has inlined calls into it. */
  get hasLevels(): boolean {
    return this.constructor === Frame;
  }

  /** False where an inlined call is above this row, in the same frame of the JVM. */
  get isInnermost(): boolean {
    return true;
  }

  /**
   * The variables in scope, without `this`. In inlined code, they are those of the innermost level. Code compiled
   * without -g has only its arguments, as arg0, arg1 and so on.
   */
  readonly variables = lazy(async (): Promise<readonly LocalVariable[]> => {
    const [table, info, levels] = await Promise.all([this.method.variables(), this.method.info(), this.levels()]);
    const innermost = levels.at(-1);
    if (innermost) return (await import('../../java/classfile/kotlinVariables')).visibleIn(innermost);
    if (table) return this.liveVariables();
    return !info || info.modifiers & Access.native ? [] : unnamedArguments(info);
  });

  /** The entries of the method's table that are in scope, with the compiler's own. */
  async liveVariables(): Promise<LocalVariable[]> {
    const { index } = this.location;
    return ((await this.method.variables()) ?? [])
      .filter((each) => each.name !== 'this' && isInScope(each, index))
      .sort((a, b) => a.slot - b.slot);
  }

  /** The method, then each call that Kotlin has inlined here. Empty where the method's variables tell of none. */
  readonly levels = lazy(async (): Promise<readonly Level<LocalVariable>[]> => {
    const { method, location } = this;
    const table = await method.variables();
    if (!table?.some(({ name }) => KOTLIN_MADE.test(name))) return [];
    const isMarked = table.some((each) => each.name.startsWith('$i$') && isInScope(each, location.index));
    const [{ levelsAt }, className, info, lines, smap, instructions] = await Promise.all([
      import('../../java/classfile/kotlinVariables'),
      method.owner.name(),
      method.info(),
      method.lines(),
      method.owner.smap(),
      isMarked || (await method.recorded()) ? method.instructions() : [],
    ]);
    return levelsAt({ className, methodName: info?.name ?? '', table, lines, smap, instructions }, location.index);
  });

  /** Those of all levels. */
  async allVariables(): Promise<readonly LocalVariable[]> {
    const [levels, variables] = await Promise.all([this.levels(), this.variables()]);
    return levels.length > 1 ? levels.flatMap((level) => level.variables) : variables;
  }

  readonly thisObject = lazy(async (): Promise<Reference | undefined> => {
    const { id: thread, vm } = this.thread;
    // An instance method that an edit has added is static to the JVM, with its object in slot 0.
    const added = this.method.holder.host && (await this.method.info());
    const read = async (frame: FrameId): Promise<Value | undefined> =>
      added && !isStatic(added)
        ? (await vm.agent.send(StackFrame.GetValues, { thread, frame, slots: [{ slot: 0, tag: 'L' }] }))[0]
        : vm.agent.send(StackFrame.ThisObject, { thread, frame });
    return asObject(
      await this.thread
        .readingFrame(this.depth, read)
        // Code that a Java agent has put before a method's own has no `this` in the variable table.
        .catch(orMissing(undefined, 'OPAQUE_FRAME', 'INVALID_SLOT')),
    );
  });

  async get(variable: LocalVariable): Promise<Value> {
    const value =
      (await this.named)?.get(variable.slot) ??
      (await this.allValues()).get(variable.slot) ??
      // One of the compiler's own is read only when it is asked for.
      required((await this.read(Promise.resolve([variable]))).get(variable.slot), 'local variable');
    if (value instanceof Error) throw value;
    return value;
  }

  /** Whether a null in the variable may be the compiler's, and not the program's. */
  mayHaveDropped(variable: LocalVariable): Promise<boolean> {
    return mayBeDropped(this.method, this.location.index, variable);
  }

  /** The object in a slot, which need not be a variable of the source's. The JVM reads none that its table leaves out. */
  async objectIn(slot: number): Promise<Reference | undefined> {
    const { id: thread, vm } = this.thread;
    const read = (frame: FrameId): Promise<readonly Value[]> =>
      vm.agent.send(StackFrame.GetValues, { thread, frame, slots: [{ slot, tag: 'L' }] });
    return asObject(
      (await this.thread.readingFrame(this.depth, read).catch(orElse([], 'INVALID_SLOT', 'OPAQUE_FRAME')))[0],
    );
  }

  /** Starts reading all variables, so that they are at hand when asked for. */
  allValues(): Promise<Map<number, Value | Error>> {
    return (this.values ??= this.read(this.allVariables()));
  }

  /** Starts reading only the variables of these names. The agent halts the whole JVM for each one that it reads. */
  readNamed(names: ReadonlySet<string>): void {
    if (this.values || this.named) return;
    this.named = awaitedLater(this.read(this.variables().then((all) => all.filter(({ name }) => names.has(name)))));
  }

  async set(variable: LocalVariable, newValue: Value): Promise<void> {
    const { id: thread, vm } = this.thread;
    const value = await checked(vm.types, newValue, variable.signature, this.method.owner);
    const slots = [{ slot: variable.slot, value }];
    await this.thread
      .withFrameId(this.depth, (frame) => vm.agent.send(StackFrame.SetValues, { thread, frame, slots }))
      .catch(
        explainOpaque(
          'The JVM cannot change variables in this frame. On a virtual thread, it can do so only in the top frame.',
        ),
      );
    vm.heap.changes++;
    for (const known of await Promise.all([this.values, this.named])) known?.set(variable.slot, value);
    await vm.heap.witness?.stored(this, variable.slot, value);
  }

  /** Discards this frame and those above it. The caller is left about to make the call again. */
  async pop(): Promise<void> {
    const { id: thread, vm } = this.thread;
    const tell = await vm.heap.witness?.popping(this);
    await this.thread.exclusively(async () => {
      await this.refuseInProbe();
      const [top] = await vm.agent.send(ThreadReference.Frames, { thread, start: this.depth, count: 1 });
      try {
        await vm.agent.send(StackFrame.PopFrames, { thread, frame: required(top, 'frame').id });
      } finally {
        this.thread.forgetStack();
      }
    });
    await tell?.();
  }

  /** Makes the top frame return `value` when the thread next runs. */
  async forceReturn(newValue: Value): Promise<void> {
    const { id: thread, vm } = this.thread;
    const info = await this.method.info();
    if (this.depth > 0 || !info)
      throw new UserError('Only the top frame can be made to return, and only if its code is current.');
    if (info.added && info.name === '<init>')
      throw new UserError('A constructor that an edit has added cannot be made to return.');
    if ((await this.levels()).length > 1)
      throw new UserError('The top frame is inlined, so the JVM cannot make it return alone. Step out of it first.');
    await this.refuseInProbe();
    const { returns } = parseMethodDescriptor(info.signature);
    const value = returns === 'V' ? VOID : await checked(vm.types, newValue, returns, info.owner);
    const tell = await vm.heap.witness?.popping(this);
    await this.thread
      .exclusively(() => vm.agent.send(ThreadReference.ForceEarlyReturn, { thread, value }))
      .catch(
        explainOpaque(
          'The JVM cannot force a return from a native method or a parked virtual thread. Step into Java code first.',
        ),
      );
    await tell?.();
  }

  private async refuseInProbe(): Promise<void> {
    if ((await this.thread.probeFrames()) === 0) return;
    const isRecording = (await this.thread.hookFrames()).length > 0;
    const whose = isRecording ? 'the recording' : "a breakpoint's condition or message";
    throw new UserError(`The thread is in the code of ${whose}. Step once first.`);
  }

  private async read(pending: Promise<readonly LocalVariable[]>): Promise<Map<number, Value | Error>> {
    const { id: thread, vm } = this.thread;
    void awaitedLater(pending);
    return this.thread.readingFrame(this.depth, async (frame) => {
      const variables = await pending;
      const read = (wanted: readonly LocalVariable[]): Promise<readonly Value[]> => {
        const slots = wanted.map(({ slot, signature }) => ({
          slot,
          tag: isReferenceDescriptor(signature) ? 'L' : signature,
        }));
        return slots.length === 0 ? Promise.resolve([]) : vm.agent.send(StackFrame.GetValues, { thread, frame, slots });
      };
      const alone = async (variable: LocalVariable): Promise<Value | Error | undefined> =>
        (await read([variable]).catch((error: Error) => [error]))[0];
      const values = await read(variables).catch((error: unknown) => {
        if (!isJdwpError(error) || isJdwpError(error, 'INVALID_FRAMEID')) throw error;
        // One bad slot fails the whole command, and must not cost the others.
        return Promise.all(variables.map(alone));
      });
      return new Map(variables.map(({ slot }, index) => [slot, required(values[index], 'local variable')]));
    });
  }
}

function explainOpaque(message: string): (error: unknown) => never {
  return (error) => {
    throw isJdwpError(error, 'OPAQUE_FRAME') ? new UserError(message) : error;
  };
}
