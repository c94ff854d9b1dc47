import { ConstantPool } from '../../java/classfile/constantPool';
import { Access, typeName } from '../../java/descriptors';
import { Smap } from '../../java/classfile/smap';
import { ClassType, ReferenceType } from '../../jdwp/commands/types';
import { ClassStatus, TypeTag } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import type { FieldId, MethodId, ObjectId, TypeId } from '../../jdwp/ids';
import { reference, type Reference } from '../../jdwp/values';
import { lazy } from '../../util/async';
import { ByteReader } from '../../util/bytes';
import { ignore, UserError } from '../../util/errors';
import type { Agent } from '../agent';
import { MethodMirror } from './methodMirror';

export interface Member<Id> {
  readonly owner: TypeMirror;
  readonly id: Id;
  readonly name: string;
  readonly signature: string;
  readonly generic?: string;
  readonly modifiers: number;
}

export type FieldInfo = Member<FieldId>;
export type MethodInfo = Member<MethodId>;

export function isStatic(member: { modifiers: number }): boolean {
  return (member.modifiers & Access.static) !== 0;
}

export function isSynthetic(member: { modifiers: number }): boolean {
  return (member.modifiers & Access.synthetic) !== 0;
}

/** A loaded class, interface or array type. Each fact is fetched once, on first use. */
export class TypeMirror {
  private readonly code = new Map<MethodId, MethodMirror>();
  private initialized = false;
  /** Set when the VM has named the type in passing, which saves asking. */
  knownSignature: string | undefined;

  constructor(
    private readonly agent: Agent,
    private readonly mirrorOf: (tag: number, id: TypeId) => TypeMirror,
    readonly tag: number,
    readonly id: TypeId,
  ) {}

  get isArray(): boolean {
    return this.tag === TypeTag.array;
  }

  get isInterface(): boolean {
    return this.tag === TypeTag.interface;
  }

  readonly signature = lazy(
    async () => (this.knownSignature ??= await this.agent.send(ReferenceType.Signature, this.id)),
  );
  readonly name = lazy(async () => typeName(await this.signature()));
  readonly loader = lazy((): Promise<ObjectId> => this.agent.send(ReferenceType.ClassLoader, this.id));
  readonly modifiers = lazy(() => this.agent.send(ReferenceType.Modifiers, this.id));
  readonly sourceFile = lazy(() => this.agent.send(ReferenceType.SourceFile, this.id).catch(orMissing(undefined)));

  readonly generic = lazy(async (): Promise<string> => {
    return this.hasGenerics ? (await this.agent.send(ReferenceType.SignatureWithGeneric, this.id)).generic : '';
  });

  readonly classObject = lazy(async (): Promise<Reference> => {
    return reference(await this.agent.send(ReferenceType.ClassObject, this.id), 'c');
  });

  readonly fields = lazy(async (): Promise<readonly FieldInfo[]> => {
    const command = this.hasGenerics ? ReferenceType.FieldsWithGeneric : ReferenceType.Fields;
    return this.isArray ? [] : (await this.agent.send(command, this.id)).map((field) => ({ ...field, owner: this }));
  });

  methods = lazy(() => this.readMethods());
  constantPool = lazy(() => this.readConstantPool());
  smap = lazy(() => this.readSmap());

  readonly superclass = lazy(async (): Promise<TypeMirror | undefined> => {
    if (this.tag !== TypeTag.class) return undefined;
    const id = await this.agent.send(ClassType.Superclass, this.id);
    return id === 0n ? undefined : this.mirrorOf(TypeTag.class, id);
  });

  readonly interfaces = lazy(async (): Promise<readonly TypeMirror[]> => {
    const ids = this.isArray ? [] : await this.agent.send(ReferenceType.Interfaces, this.id);
    return ids.map((id) => this.mirrorOf(TypeTag.interface, id));
  });

  /** This type, then its superclasses. */
  readonly lineage = lazy(async (): Promise<readonly TypeMirror[]> => {
    // Whoever walks the chain wants these next, and asking now costs no round trip.
    Promise.all([this.signature(), this.fields()]).catch(ignore);
    return [this, ...((await (await this.superclass())?.lineage()) ?? [])];
  });

  /** This type, its superclasses, then all their interfaces. */
  readonly supertypes = lazy(async (): Promise<readonly TypeMirror[]> => {
    const above = async (type: TypeMirror | undefined): Promise<readonly TypeMirror[]> =>
      (await type?.supertypes()) ?? [];
    const [inherited, implemented] = await Promise.all([
      this.superclass().then(above),
      this.interfaces().then((interfaces) => Promise.all(interfaces.map(above))),
      this.signature(),
    ]);
    return [...new Set([this, ...inherited, ...implemented.flat()])];
  });

  /** The fields of this class, then those of its superclasses. */
  readonly allFields = lazy(async (): Promise<readonly FieldInfo[]> => {
    return (await Promise.all((await this.lineage()).map((type) => type.fields()))).flat();
  });

  readonly instanceFields = lazy(async (): Promise<readonly FieldInfo[]> =>
    (await this.allFields()).filter((field) => !isStatic(field)),
  );

  /** The names of this class and its superclasses. */
  readonly lineageNames = lazy(async (): Promise<readonly string[]> =>
    Promise.all((await this.lineage()).map((type) => type.name())),
  );

  method(id: MethodId): MethodMirror {
    let method = this.code.get(id);
    if (!method) this.code.set(id, (method = new MethodMirror(this.agent, this, id)));
    return method;
  }

  /** A method that this class declares or inherits from a superclass. */
  async findMethod(name: string, signature: string): Promise<MethodInfo> {
    const found =
      (await this.methods()).find((method) => method.name === name && method.signature === signature) ??
      (await (await this.superclass())?.findMethod(name, signature));
    if (!found) throw new UserError(`This JVM has no method ${name}${signature} where the debugger expects one.`);
    return found;
  }

  async isSubtypeOf(signature: string): Promise<boolean> {
    return (await this.supertypes()).some((type) => type.knownSignature === signature);
  }

  async isPrepared(): Promise<boolean> {
    return this.isArray || ((await this.agent.send(ReferenceType.Status, this.id)) & ClassStatus.prepared) !== 0;
  }

  async isInitialized(): Promise<boolean> {
    this.initialized ||= ((await this.agent.send(ReferenceType.Status, this.id)) & ClassStatus.initialized) !== 0;
    return this.initialized;
  }

  /** After a redefinition, all that was read from the old class file is wrong. */
  forgetCode(): void {
    this.code.clear();
    this.methods = lazy(() => this.readMethods());
    this.constantPool = lazy(() => this.readConstantPool());
    this.smap = lazy(() => this.readSmap());
  }

  private get hasGenerics(): boolean {
    return this.agent.version.level >= 5;
  }

  private async readMethods(): Promise<readonly MethodInfo[]> {
    const command = this.hasGenerics ? ReferenceType.MethodsWithGeneric : ReferenceType.Methods;
    return this.isArray ? [] : (await this.agent.send(command, this.id)).map((method) => ({ ...method, owner: this }));
  }

  /** Java's compilers inline nothing, so their classes are not asked. */
  private async readSmap(): Promise<Smap | undefined> {
    if (!/\.kts?$/.test((await this.sourceFile()) ?? '') || !this.agent.can('canGetSourceDebugExtension'))
      return undefined;
    return Smap.parse(await this.agent.send(ReferenceType.SourceDebugExtension, this.id).catch(orMissing('')));
  }

  private async readConstantPool(): Promise<ConstantPool | undefined> {
    if (!this.agent.can('canGetConstantPool')) return undefined;
    const pool = await this.agent.send(ReferenceType.ConstantPool, this.id).catch(orMissing(undefined));
    return pool && new ConstantPool(new ByteReader(pool.bytes), pool.count);
  }
}

/** The compiler moves the code of each lambda into a synthetic method. */
export function isLambdaBody({ name }: MethodInfo): boolean {
  return /(^|\$)lambda[$-]/.test(name);
}
