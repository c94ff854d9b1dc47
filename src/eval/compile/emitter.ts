// The bookkeeping of one compiled method: its variables, constants and boxing. Every reference is a plain Object in it.
import { OBJECT, slotsOf } from '../../java/descriptors';
import { zeroOf } from '../../java/primitives';
import type { Expr, ExprOf, Local } from '../tree';
import { descriptorOf, type Type } from '../types';
import { Assembler, prefixFor } from './assembler';
import { ClassWriter, type Attributes } from './classWriter';
import { typeLink, type Link } from './links';

export const PROGRAM = 'jvmdebug/Program';
/** The last whose verifier needs no stack map frames. */
export const VERSION = 49;

export interface CompiledLambda {
  readonly classFile: Buffer;
  readonly parameterCount: number;
  /** This many of the constants, from the first, are the interfaces that it implements. */
  readonly interfaceCount: number;
  /** For a method reference, the constant that is the method. */
  readonly method?: number;
  /** What the code finds in `constants`: linked members and classes, and the lambdas inside it. */
  readonly constants: readonly (Link | CompiledLambda)[];
  /** The values to give it, in order, when a closure is made. */
  readonly captures: readonly Expr[];
}

export function prefixOf(type: Type): string {
  return type.kind === 'primitive' ? prefixFor(type.tag) : 'a';
}

export function erased(descriptor: string): string {
  return descriptor.length > 1 ? OBJECT : descriptor;
}

export type Variable = ExprOf<'local' | 'frameLocal' | 'given' | 'known'>;

function keyOf(source: Variable): unknown {
  if (source.kind === 'given') return source.frame ?? source.name;
  return source.kind === 'local' ? source.local : source.kind === 'frameLocal' ? source.variable : source;
}

export abstract class Emitter {
  protected readonly writer = new ClassWriter();
  readonly code = new Assembler(this.writer);
  protected readonly constants: (Link | CompiledLambda)[] = [];
  protected readonly captures = new Map<unknown, { source: Expr; local: Local }>();
  private readonly slots = new Map<Local, number>();
  private readonly prologue = Symbol('prologue');
  private readonly start: symbol;

  /** `nextSlot` is the first after the method's parameters. */
  constructor(private nextSlot: number) {
    // The variables are known only at the end, so the code that sets them up comes last and runs first.
    this.code.jump('goto', this.prologue);
    this.start = this.code.mark();
  }

  /** The checker has made sure that a variable's first mention in the lambda that declares it is a store. */
  store(local: Local): void {
    this.code.variable(`${prefixOf(local.type)}store`, this.declare(local));
  }

  /** Assigns the code's own variable, or its copy of one that it has read before. */
  assign(place: Variable): void {
    this.store(this.captures.get(keyOf(place))?.local ?? (place as ExprOf<'local'>).local);
  }

  load(source: Variable): void {
    const key = keyOf(source);
    const own = source.kind === 'local' && this.slots.has(source.local) ? source.local : undefined;
    const local = own ??
      this.captures.get(key)?.local ?? { name: '', type: source.kind === 'local' ? source.local.type : source.type };
    if (!own) this.captures.set(key, { source, local });
    this.code.variable(`${prefixOf(local.type)}load`, this.declare(local));
  }

  abstract constant(constant: Link | CompiledLambda, className: string): void;

  classObject(type: Type): void {
    this.constant(typeLink(type), 'java/lang/Class');
  }

  box(type: Type): void {
    if (type.kind === 'void') this.code.op('aconst_null');
    else this.code.box(descriptorOf(type));
  }

  unbox(type: Type): void {
    this.code.unbox(descriptorOf(type));
  }

  /** `pushGiven` pushes the value that a variable starts with, and is false if that is none. */
  protected finishCode(pushGiven: (local: Local) => boolean): Attributes {
    const { code } = this;
    code.mark(this.prologue);
    for (const local of this.slots.keys()) {
      if (!pushGiven(local)) this.pushZero(local.type);
      this.store(local);
    }
    return code.jump('goto', this.start).finish(this.nextSlot);
  }

  private pushZero(type: Type): void {
    if (type.kind === 'primitive') this.code.push(zeroOf(type.tag));
    else this.code.op('aconst_null');
  }

  protected declare(local: Local): number {
    const slot =
      this.slots.get(local) ?? (this.nextSlot += slotsOf(descriptorOf(local.type))) - slotsOf(descriptorOf(local.type));
    this.slots.set(local, slot);
    return slot;
  }
}
