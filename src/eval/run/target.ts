import { setMaxListeners } from 'node:events';
import { OBJECT, parseMethodDescriptor, STRING, typeName } from '../../java/descriptors';
import { primitiveBoxedBy, PRIMITIVES, type Primitive } from '../../java/primitives';
import { ifGone, orElse } from '../../jdwp/errors';
import { asObject, NULL, type Reference, type Value } from '../../jdwp/values';
import { lazy, Queue } from '../../util/async';
import { required, UserError } from '../../util/errors';
import { Thrown, type Call } from '../../vm/calls/calls';
import { refusedAsReadOnly } from '../../vm/agent';
import { invoke } from '../../vm/calls/invoke';
import { refuseIfLocked } from '../../vm/calls/lockWaits';
import { refusedInPast, type PastHeap } from '../../vm/heap/pastHeap';
import type { PinSet } from '../../vm/heap/pins';
import type { HeldThread } from '../../vm/threads/frame';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { Classes, ifUnanswered, type Caller, type ClassMemory } from '../classes';
import type { Datum } from '../tree';
import { fromDescriptor, jdkType } from '../types';
import { Helper, MAX_RELAYED_ARGUMENTS, methodNamed, shortageIn } from './helper';
import { callInPast } from './pastCalls';
import { dataEquality } from './pastEquality';
import { NotInHover } from '../problem';

/** Calls that do no harm when made twice, and calls that look at who made them. */
const DIRECT_CLASSES =
  /^java\.(math\.|time\.|lang\.(reflect\.|invoke\.|(String|Class|Enum|Thread|StackWalker|Boolean|Byte|Character|Short|Integer|Long|Float|Double|\w*(Throwable|Exception|Error))$)|util\.(ResourceBundle|ServiceLoader)$)/;
const DIRECT_METHODS =
  /^(toString|deepToString|getClass|toArray|entrySet|keySet|values|getKey|getValue|stream|of|asList)$/;
const DIRECT_GETTERS = /^java\.util\.(\w*List|\w*Map|Optional)$/;
/** It finds classes by the loader of the nearest frame that has one, which must not be the helper's. */
const READS_OBJECTS = 'Ljava/io/ObjectInputStream;';
/** Where collections come more often than round trips, every try is lost. */
const DIRECT_ATTEMPTS = 3;
const MAX_REMEMBERED_STRINGS = 1000;

/** What evaluations in one JVM share. */
export interface Shared {
  readonly classes: ClassMemory;
  /** Interned strings. They are not pinned, so each may have been collected. */
  readonly interned: Map<string, Reference>;
  readonly lasting: PinSet;
  helper?: Promise<Helper>;
}

/** An exception that the language itself raises. It becomes an object only if something needs it as one. */
export class Raised extends UserError {
  constructor(
    readonly className: string,
    readonly detail: string,
  ) {
    super(`Exception thrown: ${className}: ${detail}`);
  }
}

/** The target JVM as one evaluation acts on it. Whatever it creates stays pinned in `pins`. */
export class Target implements Caller {
  readonly classes: Classes;
  private readonly relays = new Queue();

  constructor(
    readonly vm: Vm,
    private readonly thread: HeldThread,
    home: TypeMirror,
    private readonly shared: Shared,
    readonly pins: PinSet,
    private readonly signal: AbortSignal,
    readonly isReadOnly: boolean,
    private readonly isExplicit = false,
    /** Set if the evaluation is in the past, where it is also read-only. */
    readonly past?: PastHeap,
  ) {
    // Each call that waits for its turn listens for a cancel.
    setMaxListeners(0, signal);
    this.classes = new Classes(this.vm, home, shared.classes, this);
  }

  /** The heap at the evaluation's time. */
  get reads(): Pick<PastHeap, 'field' | 'elements'> {
    return this.past ?? this.vm.heap;
  }

  get isInPast(): boolean {
    return this.past !== undefined;
  }

  ask(call: Call): Promise<Value> {
    return this.past ? invoke(this.vm, this.thread, call, this.signal) : this.invoke(call);
  }

  mayChange(what: string): void {
    if (this.past) throw refusedInPast(`An expression cannot ${what}`);
    if (this.vm.agent.isReadOnly) throw refusedAsReadOnly(what);
    if (this.isReadOnly) throw new NotInHover(what);
  }

  async invoke(call: Call): Promise<Value> {
    this.mayChange('call methods');
    try {
      return await invoke(this.vm, this.thread, call, this.signal, this.isExplicit);
    } catch (error) {
      if (error instanceof Thrown) await this.pins.keep(error.exception).catch(ifGone);
      throw error;
    }
  }

  /**
   * Nothing may refer to the result of a call, so it can be collected before the debugger pins it. A harmless call is
   * then made again, a few times. Any other goes through the helper, which holds the result meanwhile.
   */
  async call(call: Call): Promise<Value> {
    const { past } = this;
    if (past) {
      const answer = (each: Call): Promise<Value> =>
        callInPast(this.vm, past, each, (reading) => this.pins.keepNew(() => this.ask(reading)));
      return (await dataEquality(this.vm, past, call, answer)) ?? answer(call);
    }
    this.mayChange('call methods');
    const { method } = call;
    if (!call.receiver) await this.classes.initialize(method.owner);
    if (!this.isExplicit) await refuseIfLocked(this.vm, this.thread, call);
    if (method.name !== '<init>' && parseMethodDescriptor(method.signature).returns.length === 1)
      return this.invoke(call);
    const mayRepeat = await isRepeatable(method);
    const direct = (attempts?: number): Promise<Value> => this.pins.keepNew(() => this.invoke(call), attempts);
    const kept = mayRepeat && (await direct(DIRECT_ATTEMPTS).catch(orElse(undefined, 'INVALID_OBJECT')));
    if (kept) return kept;
    const count = call.args.length + (call.receiver ? 1 : 0);
    const fits = count <= MAX_RELAYED_ARGUMENTS && method.owner.knownSignature !== READS_OBJECTS;
    // Android and a security manager refuse the helper.
    const helper = fits ? await this.helper().catch(ifUnanswered) : undefined;
    this.signal.throwIfAborted();
    // The helper holds one result, so that is pinned before the next call.
    const relayed =
      helper &&
      (await this.relays.run(async () => {
        const result = await helper.relay(call, await this.keeperArray(), this.classes);
        return result && this.pins.keep(result);
      }));
    return relayed ?? direct(mayRepeat ? undefined : 1);
  }

  async callJdk(
    className: string,
    name: string,
    signature: string,
    receiver: Reference | undefined,
    ...args: Value[]
  ): Promise<Value> {
    return this.call({
      method: await (await this.classes.mirror(jdkType(className))).findMethod(name, signature),
      receiver,
      args,
    });
  }

  async define(neighbor: TypeMirror, classFiles: readonly Buffer[]): Promise<void> {
    this.mayChange('declare classes');
    const { program } = await this.helperFor('declared classes');
    const text = classFiles.map((classFile) => classFile.toString('base64')).join('\n');
    const args = await Promise.all([neighbor.classObject(), this.pins.newString(text)]);
    await this.link({ method: await methodNamed(program, 'defineBeside'), args });
  }

  /** A call of the helper's that links code, which it refuses near a full heap or the stack's end. */
  link(call: Call): Promise<Value> {
    return this.call(call).catch(async (error: unknown) => {
      await this.explainShortage(error);
      throw error;
    });
  }

  private async explainShortage(error: unknown): Promise<void> {
    const shortage = await shortageIn(this.vm, error);
    if (shortage) throw new UserError(`${shortage}, so no lambda or class can be loaded now. Use a loop instead.`);
  }

  /** Calls a static method of a helper class that is sent on first use. */
  async callExtra(className: string, name: string, ...args: Value[]): Promise<Value> {
    const type = await (await this.helperFor('these expressions')).extra(className, this.classes);
    return this.call({ method: await methodNamed(type, name), args });
  }

  helperFor(what: string): Promise<Helper> {
    return this.helper().catch((error: unknown) => {
      if (!(error instanceof Thrown)) throw error;
      throw new UserError(`This JVM does not let the debugger define classes, which ${what} need. Use a loop instead.`);
    });
  }

  private helper(): Promise<Helper> {
    const { shared } = this;
    shared.helper ??= Helper.install(this.classes, shared.lasting).catch(async (error: unknown) => {
      const failed = shared.helper;
      shared.helper = undefined;
      await this.explainShortage(error);
      // Only a refusal is for good.
      if (error instanceof Thrown) shared.helper ??= failed;
      throw error;
    });
    return shared.helper;
  }

  async arrayOf(element: string, values: readonly Value[]): Promise<Reference> {
    const array = await this.pins.newArray(await this.classes.mirror(fromDescriptor(`[${element}`)), values.length);
    await this.vm.heap.setElements(array, 0, values);
    return array;
  }

  /** The datum as a value in the target. */
  async materialize(datum: Datum): Promise<Value> {
    if (datum.tag !== 'text') return datum;
    if (!datum.isConstant) return this.pins.newString(datum.value);
    const { interned } = this.shared;
    const known = interned.get(datum.value);
    const kept = known && (await this.pins.keep(known).catch(orElse(undefined, 'INVALID_OBJECT')));
    if (kept) return kept;
    const copy = await this.pins.newString(datum.value);
    const string = (await this.callJdk('java.lang.String', 'intern', `()${STRING}`, copy)) as Reference;
    if (interned.size >= MAX_REMEMBERED_STRINGS) interned.clear();
    interned.set(datum.value, string);
    return string;
  }

  box(value: Primitive): Promise<Value> {
    const { box } = PRIMITIVES[value.tag];
    return this.callJdk(box, 'valueOf', `(${value.tag})L${box.replaceAll('.', '/')};`, undefined, value);
  }

  /** Undefined if the object is no box. */
  async unbox(object: Reference): Promise<Primitive | undefined> {
    const isBox = object.tag === 'L' && primitiveBoxedBy(await (await this.vm.types.of(object)).name());
    return isBox ? ((await this.vm.heap.namedField(object, 'value')) as Primitive) : undefined;
  }

  /** The exception object behind an error, if it is one that Java code could catch. */
  async exceptionOf(error: unknown): Promise<Reference | undefined> {
    if (!(error instanceof Raised)) return error instanceof Thrown ? error.exception : undefined;
    const detail = await this.pins.newString(error.detail);
    const exception = await this.callJdk(error.className, '<init>', `(${STRING})V`, undefined, detail);
    return required(asObject(exception), 'exception');
  }

  private readonly keeperArray = lazy(() => this.arrayOf(OBJECT, [NULL]));
}

async function isRepeatable({ owner, name }: MethodInfo): Promise<boolean> {
  const className = typeName(await owner.signature());
  if (!className.startsWith('java.')) return false;
  return (
    (DIRECT_CLASSES.test(className) && !/^(invoke|newInstance)/.test(name)) ||
    (/^java\.(lang|util)\.(?!stream)/.test(className) && DIRECT_METHODS.test(name)) ||
    (name === 'get' && DIRECT_GETTERS.test(className))
  );
}
