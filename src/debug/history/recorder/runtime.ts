import { classDescriptor } from '../../../java/descriptors';
import { boolean, int } from '../../../java/primitives';
import { ifGone } from '../../../jdwp/errors';
import { asObject, type Value } from '../../../jdwp/values';
import { PromiseCache, Queue, withinTime } from '../../../util/async';
import { required, UserError } from '../../../util/errors';
import { Thrown } from '../../../vm/calls/calls';
import { invoke } from '../../../vm/calls/invoke';
import type { PinSet } from '../../../vm/heap/pins';
import { memberNamed, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import { exceptionText } from '../../exceptions/exceptionDetails';

export const HISTORY_PACKAGE = 'java.jvmdebug.history.';
const ANSWER_MS = 30_000;

export type Argument = Value | string | number | boolean;

/** As jvm/history's `Reply` writes it. */
export interface Reply<T> {
  readonly answer: T;
  readonly objects: readonly Value[];
}

/** Calls jvm/history, on a thread of the debugger's own. */
export class Runtime {
  /** It keeps only its latest reply from being collected. */
  private readonly turns = new Queue();
  private readonly classes = new PromiseCache<string, TypeMirror>();

  constructor(readonly vm: Vm) {}

  type(name: string): Promise<TypeMirror> {
    return this.classes.get(name, async () =>
      required((await this.vm.types.named(classDescriptor(HISTORY_PACKAGE + name)))[0], name),
    );
  }

  /** `keeper` pins the reply's objects, for those that the recording does not hold. */
  ask<T>(className: string, name: string, args: readonly Argument[], keeper?: PinSet): Promise<Reply<T>> {
    const { heap, strings } = this.vm;
    return this.turns.run(async () => {
      const array = required(asObject(await this.call(className, name, args)), 'reply');
      const objects = await heap.elements(array, 0, await heap.length(array));
      const [text] = await Promise.all([
        strings.whole(required(asObject(objects[0]), 'reply')),
        ...objects.slice(1).map(async (object) => keeper?.keep(object).catch(ifGone)),
      ]);
      return { answer: JSON.parse(text) as T, objects };
    });
  }

  async call(className: string, name: string, given: readonly Argument[]): Promise<Value> {
    const { vm } = this;
    const method = memberNamed(await (await this.type(className)).methods(), name);
    const signal = withinTime(new AbortController().signal, ANSWER_MS, 'The recording gave no answer in time.');
    return vm.pins.during(async (pins) => {
      const args = await Promise.all(given.map(async (each) => valueOf(each, pins)));
      return vm.spare
        .borrow((thread) => invoke(vm, thread, { method, args }, signal))
        .catch(async (error: unknown) => {
          if (!(error instanceof Thrown)) throw error;
          throw new UserError(`The recording could not be read: ${await exceptionText(vm, error.exception)}`);
        });
    });
  }
}

function valueOf(given: Argument, pins: PinSet): Value | Promise<Value> {
  if (typeof given === 'string') return pins.newString(given);
  return typeof given === 'number' ? int(given) : typeof given === 'boolean' ? boolean(given) : given;
}
