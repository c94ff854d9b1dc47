import { ConstantPool } from '../../java/classfile/constantPool';
import { Smap } from '../../java/classfile/smap';
import { Access, typeName } from '../../java/descriptors';
import { ClassType, ReferenceType } from '../../jdwp/commands/types';
import { ClassStatus, TypeTag } from '../../jdwp/constants';
import { ifGoneOr, orElse, orMissing } from '../../jdwp/errors';
import type { FieldId, MethodId, ObjectId, TypeId } from '../../jdwp/ids';
import { reference, type Reference, type Value } from '../../jdwp/values';
import { lazy } from '../../util/async';
import { ByteReader } from '../../util/bytes';
import { required, UserError } from '../../util/errors';
import type { Agent } from '../agent';

export interface Member<Id> {
  readonly owner: TypeMirror;
  readonly id: Id;
  readonly name: string;
  readonly signature: string;
  readonly generic?: string;
  readonly modifiers: number;
}

export interface FieldInfo extends Member<FieldId> {
  /** Set if an edit has added the field. The JVM then knows nothing of it, nor of its id. */
  readonly added?: FieldStorage;
}

export interface MethodInfo extends Member<MethodId> {
  /** Set if an edit has added the method. `holder` has its code and its id. `entry` is static, with the receiver first. */
  readonly added?: { readonly holder: TypeMirror; readonly entry: MethodInfo };
  /** The compiler's name for a lambda, which keeps its first one through edits. */
  readonly compiledName?: string;
}

/** Where the values of an added field are. The object is undefined for a static one. */
export interface FieldStorage {
  /** Static methods, which take the object first. */
  readonly getter: MethodInfo;
  readonly setter: MethodInfo;
  readonly startsConstant: boolean;
  read(object: Reference | undefined): Promise<Value>;
  write(object: Reference | undefined, value: Value): Promise<void>;
}

/** Gives the members that the source has, for those that the JVM has. */
export interface SourceView {
  fields(loaded: readonly FieldInfo[]): readonly FieldInfo[];
  methods(loaded: readonly MethodInfo[]): readonly MethodInfo[];
}

/** For a member that must be there, as in the debugger's own classes. */
export function memberNamed<T extends { readonly name: string }>(members: readonly T[], name: string): T {
  return required(
    members.find((each) => each.name === name),
    name,
  );
}

export function isStatic(member: { modifiers: number }): boolean {
  return (member.modifiers & Access.static) !== 0;
}

export function isSynthetic(member: { modifiers: number }): boolean {
  return (member.modifiers & Access.synthetic) !== 0;
}

/** What a type needs of the JVM's other types. */
export interface TypeRegistry {
  mirror(type: { typeTag: number; type: TypeId }): TypeMirror;
  loaderOf(type: TypeMirror): Promise<ObjectId>;
  hasBeenRedefined(type: TypeMirror): Promise<boolean>;
  /** Counts the redefinitions of any class. */
  readonly redefinitions: number;
  hasKotlin: boolean;
  readonly hasRecordedCode: boolean;
}

const KOTLIN_FILE = /\.kts?$/;

/** A loaded class, interface or array type. Each fact is fetched on first use, and kept until a redefinition. */
export class TypeMirror {
  private initialized = false;
  /** Stands for the class file in force. What is read from that file is kept under it. */
  definition: object = {};
  /** The debugger's agent is redefining it, and may have done so already. */
  isBeingRewritten = false;
  /** Set when the VM has named the type in passing, which saves asking. */
  knownSignature: string | undefined;
  /** Set once an edit has changed more than the JVM can. */
  view: SourceView | undefined;
  /** Set for a companion, all of whose methods an edit has added to this other class. */
  host: TypeMirror | undefined;

  constructor(
    readonly agent: Agent,
    private readonly types: TypeRegistry,
    readonly tag: number,
    readonly id: TypeId,
  ) {}

  get isArray(): boolean {
    return this.tag === TypeTag.array;
  }

  get mayBeRecorded(): boolean {
    return this.types.hasRecordedCode && !this.knownSignature?.startsWith('Ljava/');
  }

  get isInterface(): boolean {
    return this.tag === TypeTag.interface;
  }

  readonly signature = lazy(
    async () => (this.knownSignature ??= await this.agent.send(ReferenceType.Signature, this.id)),
  );
  readonly name = lazy(async () => typeName(await this.signature()));
  readonly loader = lazy((): Promise<ObjectId> => this.types.loaderOf(this));
  readonly modifiers = this.declared(() => this.agent.send(ReferenceType.Modifiers, this.id));
  readonly sourceFile = this.declared(async () => {
    const name = await this.agent.send(ReferenceType.SourceFile, this.id).catch(orMissing(undefined));
    this.types.hasKotlin ||= KOTLIN_FILE.test(name ?? '');
    return name;
  });

  readonly generic = this.declared(async (): Promise<string> => {
    return this.hasGenerics ? (await this.agent.send(ReferenceType.SignatureWithGeneric, this.id)).generic : '';
  });

  readonly classObject = lazy(async (): Promise<Reference> => {
    return reference(await this.agent.send(ReferenceType.ClassObject, this.id), 'c');
  });

  /** By anyone, also before the debugger came. */
  readonly hasBeenRedefined = this.declared(() => this.types.hasBeenRedefined(this));

  readonly fields = this.declared(async (): Promise<readonly FieldInfo[]> => {
    const command = this.hasGenerics ? ReferenceType.FieldsWithGeneric : ReferenceType.Fields;
    const loaded = this.isArray
      ? []
      : (await this.agent.send(command, this.id)).map((each) => ({ ...each, owner: this }));
    return this.view?.fields(loaded) ?? loaded;
  });

  readonly methods = this.declared(async (): Promise<readonly MethodInfo[]> => {
    const command = this.hasGenerics ? ReferenceType.MethodsWithGeneric : ReferenceType.Methods;
    const loaded = this.isArray
      ? []
      : (await this.agent.send(command, this.id)).map((each) => ({ ...each, owner: this }));
    return this.view?.methods(loaded) ?? loaded;
  });

  /** Ask for it after the code: the JVM keeps old entries through a redefinition, but an old pool lacks the new ones. */
  readonly constantPool = lazy(
    async (): Promise<ConstantPool | undefined> => {
      if (!this.agent.can('canGetConstantPool')) return undefined;
      const pool = await this.agent.send(ReferenceType.ConstantPool, this.id).catch(orMissing(undefined));
      return pool && new ConstantPool(new ByteReader(pool.bytes), pool.count);
    },
    () => (this.isBeingRewritten ? {} : this.definition),
  );

  /** Java's compilers inline nothing, so their classes are not asked. */
  readonly smap = this.declared(async (): Promise<Smap | undefined> => {
    if (!(await this.isKotlin()) || !this.agent.can('canGetSourceDebugExtension')) return undefined;
    return Smap.parse(await this.agent.send(ReferenceType.SourceDebugExtension, this.id).catch(orMissing('')));
  });

  readonly superclass = this.declared(async (): Promise<TypeMirror | undefined> => {
    if (this.tag !== TypeTag.class) return undefined;
    const id = await this.agent.send(ClassType.Superclass, this.id);
    return id === 0n ? undefined : this.types.mirror({ typeTag: TypeTag.class, type: id });
  });

  readonly interfaces = this.declared(async (): Promise<readonly TypeMirror[]> => {
    const ids = this.isArray ? [] : await this.agent.send(ReferenceType.Interfaces, this.id);
    return ids.map((id) => this.types.mirror({ typeTag: TypeTag.interface, type: id }));
  });

  /** This type, then its superclasses. */
  readonly lineage = this.inherited(async (): Promise<readonly TypeMirror[]> => {
    // Whoever walks the chain wants these next, and asking now costs no round trip.
    Promise.all([this.signature(), this.fields()]).catch(ifGoneOr('CLASS_NOT_PREPARED'));
    return [this, ...((await (await this.superclass())?.lineage()) ?? [])];
  });

  /** This type, its superclasses, then all their interfaces. */
  readonly supertypes = this.inherited(async (): Promise<readonly TypeMirror[]> => {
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
  readonly allFields = this.inherited(async (): Promise<readonly FieldInfo[]> => {
    return (await Promise.all((await this.lineage()).map((type) => type.fields()))).flat();
  });

  readonly instanceFields = this.inherited(async (): Promise<readonly FieldInfo[]> =>
    (await this.allFields()).filter((field) => !isStatic(field)),
  );

  /** The names of this class and its superclasses. */
  readonly lineageNames = this.inherited(async (): Promise<readonly string[]> =>
    Promise.all((await this.lineage()).map((type) => type.name())),
  );

  /** A method that this class declares or inherits from a superclass. */
  async methodIfAny(name: string, signature: string): Promise<MethodInfo | undefined> {
    const own = (await this.methods()).find((method) => method.name === name && method.signature === signature);
    return own ?? (await this.superclass())?.methodIfAny(name, signature);
  }

  async findMethod(name: string, signature: string): Promise<MethodInfo> {
    const found = await this.methodIfAny(name, signature);
    if (!found) throw new UserError(`This JVM has no method ${name}${signature} where the debugger expects one.`);
    return found;
  }

  async isKotlin(): Promise<boolean> {
    return KOTLIN_FILE.test((await this.sourceFile()) ?? '');
  }

  /** The same, but nothing is asked while the program has shown no sign of Kotlin. */
  async isKnownAsKotlin(): Promise<boolean> {
    return this.types.hasKotlin && !this.isArray && !this.knownSignature?.startsWith('Ljava/') && this.isKotlin();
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

  async isUnloaded(): Promise<boolean> {
    const status = this.agent.send(ReferenceType.Status, this.id);
    return (await status.catch(orElse(undefined, 'INVALID_OBJECT', 'INVALID_CLASS'))) === undefined;
  }

  private get hasGenerics(): boolean {
    return this.agent.has('genericSignatures');
  }

  private declared<T>(read: () => Promise<T>): () => Promise<T> {
    return lazy(read, () => this.definition);
  }

  /** For a fact that a supertype's redefinition can change too. */
  private inherited<T>(read: () => Promise<T>): () => Promise<T> {
    return lazy(read, () => this.types.redefinitions);
  }
}

/** A synthetic method with code of the source's: a lambda, or a Kotlin suspend function that can be overridden. */
export function isMovedBody(method: MethodInfo): boolean {
  return isLambdaBody(method) || method.name.endsWith('$suspendImpl');
}

/** The compiler moves the code of each lambda into a synthetic method. */
export function isLambdaBody({ name }: MethodInfo): boolean {
  return /(^|\$)lambda[$-]/.test(name);
}
