// The bookkeeping of one compiled lambda: its variables, constants and boxing. Every reference is a plain Object in it.
import { Access, OBJECT, slotsOf } from '../../java/descriptors';
import { zeroOf } from '../../java/primitives';
import type { Expr, ExprOf, Local } from '../tree';
import { descriptorOf, type Type } from '../types';
import { Assembler, prefixFor } from './assembler';
import { ClassWriter } from './classWriter';
import { typeLink, type Link } from './links';

export const PROGRAM = 'jvmdebug/Program';
/** The last whose verifier needs no stack map frames. */
const VERSION = 49;
const [CAPTURED_SLOT, ARGUMENTS_SLOT] = [1, 2];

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

type Variable = ExprOf<'local' | 'frameLocal' | 'given' | 'known'>;

function keyOf(source: Variable): unknown {
  if (source.kind === 'given') return source.frame ?? source.name;
  return source.kind === 'local' ? source.local : source.kind === 'frameLocal' ? source.variable : source;
}

export class Emitter {
  private readonly writer = new ClassWriter();
  readonly code = new Assembler(this.writer);
  private readonly constants: (Link | CompiledLambda)[] = [];
  private readonly captures = new Map<unknown, { source: Expr; local: Local }>();
  private readonly slots = new Map<Local, number>();
  private nextSlot = ARGUMENTS_SLOT + 1;
  private readonly prologue = Symbol('prologue');
  private readonly start: symbol;

  constructor(
    private readonly parameters: readonly Local[],
    private readonly interfaces: readonly Type[],
  ) {
    this.constants.push(...interfaces.map(typeLink));
    for (const parameter of parameters) this.declare(parameter);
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

  constant(constant: Link | CompiledLambda, className: string): void {
    this.code.op('aload_0').member('getfield', PROGRAM, 'constants', `[${OBJECT}`);
    this.code
      .push(this.constants.push(constant) - 1)
      .op('aaload')
      .withClass('checkcast', className);
  }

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

  finish(method?: Link): CompiledLambda {
    const { code } = this;
    const captured = [...this.captures.values()];
    code.mark(this.prologue);
    for (const local of this.slots.keys()) {
      const [capture, parameter] = [captured.findIndex((each) => each.local === local), this.parameters.indexOf(local)];
      if (capture >= 0 || parameter >= 0) {
        code
          .variable('aload', capture >= 0 ? CAPTURED_SLOT : ARGUMENTS_SLOT)
          .push(Math.max(capture, parameter))
          .op('aaload');
        this.unbox(local.type);
      } else if (local.type.kind === 'primitive') code.push(zeroOf(local.type.tag));
      else code.op('aconst_null');
      this.store(local);
    }
    code.jump('goto', this.start);
    const { writer } = this;
    const constructor = new Assembler(writer).op('aload_0').member('invokespecial', PROGRAM, '<init>', '()V');
    writer.method({ modifiers: Access.public, name: '<init>', descriptor: '()V' }, constructor.op('return').finish(1));
    const run = { modifiers: Access.public, name: 'run', descriptor: `([${OBJECT}[${OBJECT})${OBJECT}` };
    writer.method(run, code.finish(this.nextSlot));
    const classFile = writer.finish({
      version: VERSION,
      modifiers: Access.public,
      name: 'jvmdebug/Lambda',
      superclass: PROGRAM,
    });
    return {
      classFile,
      parameterCount: this.parameters.length,
      interfaceCount: this.interfaces.length,
      method: method && this.constants.push(method) - 1,
      constants: this.constants,
      captures: captured.map(({ source }) => source),
    };
  }

  private declare(local: Local): number {
    const slot =
      this.slots.get(local) ?? (this.nextSlot += slotsOf(descriptorOf(local.type))) - slotsOf(descriptorOf(local.type));
    this.slots.set(local, slot);
    return slot;
  }
}
