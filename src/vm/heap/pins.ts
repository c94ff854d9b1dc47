import { ObjectReference } from '../../jdwp/commands/objects';
import { ArrayType } from '../../jdwp/commands/types';
import { VirtualMachine } from '../../jdwp/commands/virtualMachine';
import { ifGone, isJdwpError, orElse } from '../../jdwp/errors';
import type { ObjectId } from '../../jdwp/ids';
import { asObject, reference, type Reference, type Value } from '../../jdwp/values';
import type { Agent } from '../agent';
import type { TypeMirror } from '../types/typeMirror';

const ATTEMPTS = 1000;

/** Counts pins here and sends each one once, because DisableCollection nests on some JDKs and not on others. */
export class Pins {
  private readonly pinned = new Map<ObjectId, { holders: number; done: Promise<void> }>();

  constructor(
    readonly agent: Agent,
    readonly whileAllStill: <T>(task: () => Promise<T>) => Promise<T>,
  ) {}

  acquire(id: ObjectId): Promise<void> {
    const pin = this.pinned.get(id) ?? { holders: 0, done: this.agent.send(ObjectReference.DisableCollection, id) };
    pin.holders++;
    this.pinned.set(id, pin);
    return pin.done;
  }

  /** What `work` keeps is released when it ends. */
  during<T>(work: (pins: PinSet) => Promise<T>): Promise<T> {
    const pins = new PinSet(this);
    return work(pins).finally(() => pins.release());
  }

  release(id: ObjectId): void {
    const pin = this.pinned.get(id);
    if (!pin || --pin.holders > 0) return;
    this.pinned.delete(id);
    this.agent.send(ObjectReference.EnableCollection, id).catch(ifGone);
  }
}

/** The objects that one owner keeps from garbage collection. */
export class PinSet {
  private readonly held = new Map<ObjectId, Promise<void>>();
  private released = false;

  constructor(private readonly pins: Pins) {}

  /** Fails with INVALID_OBJECT if the object has already been collected. */
  async keep<T extends Value>(value: T): Promise<T> {
    const id = asObject(value)?.value;
    if (id === undefined || this.released) return value;
    if (!this.held.has(id)) this.held.set(id, this.pins.acquire(id));
    await this.held.get(id);
    return value;
  }

  /** Nothing refers to a new object, so it may be collected before the pin arrives. Then it is made again. */
  async keepNew<T extends Value>(create: () => Promise<T>, attempts = ATTEMPTS): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const value = await create();
      try {
        return await this.keep(value);
      } catch (error) {
        if (attempt === attempts || !isJdwpError(error, 'INVALID_OBJECT')) throw error;
      }
    }
  }

  newString(text: string): Promise<Reference> {
    return this.allocate(async () => reference(await this.pins.agent.send(VirtualMachine.CreateString, text), 's'));
  }

  newArray(type: TypeMirror, length: number): Promise<Reference> {
    if (!type.isArray || length < 0) return Promise.reject(new RangeError('Not an array type, or a negative length.'));
    return this.allocate(() => this.pins.agent.send(ArrayType.NewInstance, { type: type.id, length }));
  }

  release(): void {
    this.released = true;
    for (const id of this.held.keys()) this.pins.release(id);
    this.held.clear();
  }

  /** Under heavy allocation or on a slow link, every try may be lost. No collection runs while all threads stand still. */
  private async allocate(create: () => Promise<Reference>): Promise<Reference> {
    const first = await this.keep(await create()).catch(orElse(undefined, 'INVALID_OBJECT'));
    return first ?? this.pins.whileAllStill(() => this.keepNew(create));
  }
}
