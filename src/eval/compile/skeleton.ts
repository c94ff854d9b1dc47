// The class file for a class that evaluated code declares. Its methods only pass their arguments to one closure, which
// is compiled as a lambda is. So the class can be defined first, and its code checked against the JVM's own data on it.
import { Access, OBJECT, parseMethodDescriptor, slotsOf } from '../../java/descriptors';
import { ByteWriter } from '../../util/bytes';
import { Assembler, internalName, prefixFor } from './assembler';
import { ClassWriter, table, type Attributes, type MemberHead } from './classWriter';

/** An instance's closure, which has the variables that it captured. That of the static members is a field of the host. */
export const CODE_FIELD = '$code';
export const CODE = 'Ljava/util/function/Function;';
/** Reflection wants a class around each local one, which lists it. */
export const HOST_PREFIX = 'Evaluated_';

const [JAVA_8, JAVA_16] = [52, 60];
const [ACC_SUPER, ACC_SYNTHETIC, ACC_TRANSIENT] = [0x20, 0x1000, 0x80];
const ARGUMENTS = `[${OBJECT}`;

/** In an outer instance, the closure for the instances of this inner class. */
export function codeFieldOf(simpleName: string): string {
  return `${CODE_FIELD}$${simpleName}`;
}

export function isDeclaredClass(className: string): boolean {
  return new RegExp(String.raw`(^|\.)${HOST_PREFIX}[\da-f]+\$`).test(className);
}

export interface SkeletonMethod extends MemberHead {
  /** The number by which the closure knows its code. Undefined for an abstract method. */
  readonly part?: number;
  /** For a bridge, the descriptor of the method that it calls. */
  readonly bridgeTo?: string;
  /** For a constructor, the part that gives the number of the constructor to call first, and its arguments. */
  readonly prologue?: number;
}

export interface Nested {
  readonly name: string;
  /** Empty for an anonymous class. */
  readonly simpleName: string;
  readonly modifiers: number;
  /** All its code is the host's. Any other class gets a closure as the first argument of its constructors. */
  readonly isStatic: boolean;
}

export interface Skeleton extends Nested {
  readonly host: string;
  /** Set for a member class. */
  readonly outer?: string;
  readonly members: readonly Nested[];
  readonly superclass: string;
  readonly interfaces: readonly string[];
  readonly generic: string;
  readonly fields: readonly MemberHead[];
  readonly methods: readonly SkeletonMethod[];
  /** What a constructor may call first: those of the superclass, and then the class's own. */
  readonly superConstructors: readonly string[];
  /** The part that initializes the fields of an instance. */
  readonly initializer: number;
  /** Set for a record, on a JVM that has them. */
  readonly components?: readonly MemberHead[];
}

/** The class file of the host, and that of the class. */
export function classFilesOf(skeleton: Skeleton): Buffer[] {
  const { host, outer, name, superclass, interfaces, components, modifiers } = skeleton;
  const around = new ClassWriter();
  around.field({ modifiers: Access.static | ACC_SYNTHETIC, name: CODE_FIELD, descriptor: CODE });
  const hostHead = {
    version: JAVA_8,
    modifiers: Access.final | ACC_SYNTHETIC,
    name: host,
    superclass: internalName(OBJECT),
  };

  const writer = new ClassWriter();
  const { pool } = writer;
  const hidden = Access.private | Access.final | ACC_TRANSIENT | ACC_SYNTHETIC;
  for (const field of skeleton.fields) writer.field(field);
  if (!skeleton.isStatic) writer.field({ modifiers: hidden, name: CODE_FIELD, descriptor: CODE });
  for (const member of skeleton.members.filter(({ isStatic }) => !isStatic))
    writer.field({ modifiers: hidden, name: codeFieldOf(member.simpleName), descriptor: CODE });
  for (const method of skeleton.methods) writer.method(method, new Stub(skeleton, method, writer).attributes());
  const component = (each: MemberHead): ByteWriter =>
    new ByteWriter()
      .u2(pool.utf8(each.name))
      .u2(pool.utf8(each.descriptor))
      .bytes(writer.attributes(writer.signature(each.generic)).toBuffer());
  const flags = modifiers & Access.interface ? modifiers : modifiers | ACC_SUPER;
  return [
    around.finish(hostHead, { InnerClasses: table(outer ? [] : [nesting(skeleton, undefined, around)]) }),
    writer.finish(
      { version: components ? JAVA_16 : JAVA_8, modifiers: flags, name, superclass, interfaces },
      {
        ...writer.signature(skeleton.generic),
        InnerClasses: table([
          nesting(skeleton, outer, writer),
          ...skeleton.members.map((each) => nesting(each, name, writer)),
        ]),
        EnclosingMethod: outer ? undefined : new ByteWriter().u2(pool.class(host)).u2(0),
        Record: components && table(components.map(component)),
      },
    ),
  ];
}

function nesting(
  { name, simpleName, modifiers, isStatic }: Nested,
  outer: string | undefined,
  { pool }: ClassWriter,
): ByteWriter {
  const entry = new ByteWriter().u2(pool.class(name)).u2(outer ? pool.class(outer) : 0);
  return entry.u2(simpleName ? pool.utf8(simpleName) : 0).u2(modifiers | (isStatic ? Access.static : 0));
}

class Stub {
  private readonly code = new Assembler(this.writer);
  private readonly type = parseMethodDescriptor(this.method.descriptor);
  private readonly isStatic = (this.method.modifiers & Access.static) !== 0;
  private readonly isConstructor = this.method.name === '<init>';
  private slots = this.isStatic ? 0 : 1;
  private readonly parameters = this.type.parameters.map((descriptor) => ({
    descriptor,
    slot: (this.slots += slotsOf(descriptor)) - slotsOf(descriptor),
  }));

  constructor(
    private readonly skeleton: Skeleton,
    private readonly method: SkeletonMethod,
    private readonly writer: ClassWriter,
  ) {}

  attributes(): Attributes {
    const { part, bridgeTo } = this.method;
    if (this.isConstructor) this.constructorCode();
    else if (bridgeTo) this.bridge(bridgeTo);
    else if (part === undefined) return {};
    else this.run(part, !this.isStatic).returnIt();
    return { ...this.code.finish(this.slots), MethodParameters: this.parameterNames() };
  }

  /** Frameworks find the components of a record by the names of its constructor's parameters. */
  private parameterNames(): ByteWriter | undefined {
    const { components } = this.skeleton;
    const isCanonical =
      this.isConstructor && components?.map(({ descriptor }) => descriptor).join() === this.type.parameters.join();
    if (!isCanonical || !components) return undefined;
    return components.reduce(
      (all, { name }) => all.u2(this.writer.pool.utf8(name)).u2(0),
      new ByteWriter().u1(components.length),
    );
  }

  private constructorCode(): void {
    const { code, skeleton } = this;
    const { part, prologue } = this.method;
    const own = skeleton.methods.filter(({ name }) => name === '<init>').map(({ descriptor }) => descriptor);
    if (!skeleton.isStatic) code.op('aload_0', 'aload_1').member('putfield', skeleton.name, CODE_FIELD, CODE);
    // An anonymous class is given what a prologue would find.
    if (prologue === undefined) code.variable('aload', this.slots - 1);
    else this.run(prologue, false).code.withClass('checkcast', ARGUMENTS);

    for (const [number, descriptor] of [...skeleton.superConstructors, ...own].entries()) {
      const isSuper = number < skeleton.superConstructors.length;
      const next = Symbol();
      code.op('dup', 'iconst_0', 'aaload').unbox('I').push(number).jump('if_icmpne', next).op('aload_0', 'swap');
      for (const [position, parameter] of parseMethodDescriptor(descriptor).parameters.entries()) {
        code.op('dup').push(position + 1);
        this.narrow(code.op('aaload'), parameter);
        code.op(...(slotsOf(parameter) === 2 ? ['dup2_x1', 'pop2'] : ['swap']));
      }
      code.op('pop').member('invokespecial', isSuper ? skeleton.superclass : skeleton.name, '<init>', descriptor);
      if (isSuper) this.run(skeleton.initializer, true).code.op('pop');
      if (part !== undefined) this.run(part, true).code.op('pop');
      code.op('return').mark(next);
      code.frameWith(ARGUMENTS);
    }
    code.op('aconst_null', 'athrow');
  }

  private bridge(to: string): void {
    const { code, skeleton } = this;
    const wanted = parseMethodDescriptor(to);
    code.op('aload_0');
    for (const [position, { descriptor, slot }] of this.parameters.entries()) {
      code.variable(`${prefixFor(descriptor)}load`, slot);
      if (descriptor.length > 1) this.narrow(code, wanted.parameters[position] as string);
    }
    const isInterface = skeleton.modifiers & Access.interface;
    code.member(isInterface ? 'invokeinterface' : 'invokevirtual', skeleton.name, this.method.name, to);
    if (this.type.returns.length > 1) this.narrow(code, this.type.returns);
    code.op(`${prefixFor(this.type.returns)}return`);
  }

  /** Leaves the result on the stack. The closure takes the part, itself, `this` and an array of the arguments. */
  private run(part: number, hasThis: boolean): this {
    const { code, skeleton } = this;
    const given = this.isConstructor && !skeleton.isStatic ? this.parameters.slice(1) : this.parameters;
    const closure = (): unknown => {
      if (this.isStatic || skeleton.isStatic) return code.member('getstatic', skeleton.host, CODE_FIELD, CODE);
      return this.isConstructor
        ? code.op('aload_1')
        : code.op('aload_0').member('getfield', skeleton.name, CODE_FIELD, CODE);
    };
    const args = given.map(
      ({ descriptor, slot }) =>
        () =>
          code.variable(`${prefixFor(descriptor)}load`, slot).box(descriptor),
    );
    closure();
    this.array([
      () => code.push(part).box('I'),
      closure,
      () => code.op(hasThis ? 'aload_0' : 'aconst_null'),
      () => this.array(args),
    ]);
    code.member('invokeinterface', internalName(CODE), 'apply', `(${OBJECT})${OBJECT}`);
    return this;
  }

  private array(elements: readonly (() => unknown)[]): void {
    this.code.push(elements.length).withClass('anewarray', internalName(OBJECT));
    for (const [position, element] of elements.entries()) {
      this.code.op('dup').push(position);
      element();
      this.code.op('aastore');
    }
  }

  private returnIt(): void {
    const { returns } = this.type;
    if (returns !== 'V') this.narrow(this.code, returns);
    this.code.op(`${prefixFor(returns)}return`);
  }

  private narrow(code: Assembler, descriptor: string): void {
    if (descriptor.length === 1) code.unbox(descriptor);
    else if (descriptor !== OBJECT) code.withClass('checkcast', internalName(descriptor));
  }
}
