import { classDescriptor } from '../../../java/descriptors';
import { boolean, int } from '../../../java/primitives';
import { ifGone } from '../../../jdwp/errors';
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import { lazy, PromiseCache, Queue, withinTime } from '../../../util/async';
import { required, UserError } from '../../../util/errors';
import { Thrown } from '../../../vm/calls/calls';
import { invoke } from '../../../vm/calls/invoke';
import { PinSet } from '../../../vm/heap/pins';
import { HISTORY_PACKAGE } from '../../../vm/types/madeClasses';
import { memberNamed, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import { exceptionText } from '../../exceptions/exceptionDetails';

const ANSWER_MS = 30_000;
const [MOST_TEXTS, LONGEST_TEXT] = [2000, 500];

export type Argument = Value | string | number | boolean;

/** As jvm/history's `Reply` writes it. */
export interface Reply<T> {
  readonly answer: T;
  readonly objects: readonly Value[];
}

interface Unparsed {
  readonly text: string;
  readonly objects: readonly Value[];
}

/** Calls jvm/history, on a thread of the debugger's own. */
export class Runtime {
  /** It keeps only its latest reply from being collected. */
  private readonly turns = new Queue();
  private readonly classes = new PromiseCache<string, TypeMirror>();

  /** Steps ask with the same few texts again and again. */
  private readonly texts = new Map<string, Reference>();
  private readonly textPins = new PinSet(this.vm.pins);

  constructor(readonly vm: Vm) {}

  type(name: string): Promise<TypeMirror> {
    return this.classes.get(name, async () =>
      required((await this.vm.types.named(classDescriptor(HISTORY_PACKAGE + name)))[0], name),
    );
  }

  /** `keeper` pins the reply's objects, for those that the recording does not hold. */
  ask<T>(className: string, name: string, args: readonly Argument[], keeper?: PinSet): Promise<Reply<T>> {
    return this.turns.run(async () => {
      const [result, short] = await Promise.all([this.call(className, name, args), this.shortReply()]);
      const { text, objects } = (await short()) ?? (await this.longReply(required(asObject(result), 'reply')));
      await Promise.all(objects.slice(1).map(async (object) => keeper?.keep(object).catch(ifGone)));
      return { answer: JSON.parse(text) as T, objects };
    });
  }

  /** Gives what reads it. */
  private readonly shortReply = lazy(async (): Promise<() => Promise<Unparsed | undefined>> => {
    const { heap } = this.vm;
    const fields = await (await this.type('reading.Reply')).fields();
    const arrayIn = async (name: string): Promise<[Reference, number, number]> => {
      const array = required(asObject(await heap.field(undefined, memberNamed(fields, name))), name);
      return [array, 0, await heap.length(array)];
    };
    const [textRange, objectRange] = await Promise.all([arrayIn('SHORT_TEXT'), arrayIn('SHORT_OBJECTS')]);
    return async () => {
      const [{ bytes }, objects] = await Promise.all([heap.packed(...textRange), heap.elements(...objectRange)]);
      return bytes[0] === 0 ? undefined : { text: bytes.toString('latin1', 0, bytes.indexOf(0)), objects };
    };
  });

  private async longReply(array: Reference): Promise<Unparsed> {
    const { heap, strings } = this.vm;
    const objects = await heap.elements(array, 0, await heap.length(array));
    return { text: await strings.whole(required(asObject(objects[0]), 'reply')), objects };
  }

  async call(className: string, name: string, given: readonly Argument[]): Promise<Value> {
    const { vm } = this;
    const method = memberNamed(await (await this.type(className)).methods(), name);
    const signal = withinTime(new AbortController().signal, ANSWER_MS, 'The recording gave no answer in time.');
    return vm.pins.during(async (pins) => {
      const args = await Promise.all(given.map(async (each) => this.valueOf(each, pins)));
      return vm.spare
        .borrow((thread) => invoke(vm, thread, { method, args }, signal))
        .catch(async (error: unknown) => {
          if (!(error instanceof Thrown)) throw error;
          throw new UserError(`The recording could not be read: ${await exceptionText(vm, error.exception)}`);
        });
    });
  }

  private async valueOf(given: Argument, pins: PinSet): Promise<Value> {
    if (typeof given !== 'string')
      return typeof given === 'number' ? int(given) : typeof given === 'boolean' ? boolean(given) : given;
    const isKept = this.texts.size < MOST_TEXTS && given.length <= LONGEST_TEXT;
    const text = this.texts.get(given) ?? (await (isKept ? this.textPins : pins).newString(given));
    if (isKept) this.texts.set(given, text);
    return text;
  }
}
