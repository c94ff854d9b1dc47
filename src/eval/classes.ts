import { OBJECT, STRING, typeName } from '../java/descriptors';
import { boolean } from '../java/primitives';
import { isGone } from '../jdwp/errors';
import type { ObjectId } from '../jdwp/ids';
import { asObject, reference, type Reference, type Value } from '../jdwp/values';
import { required, UserError } from '../util/errors';
import { expecting } from '../util/failures';
import { Thrown, type Call } from '../vm/calls/calls';
import type { PinSet } from '../vm/heap/pins';
import { ARRAY_SUPERTYPES } from '../vm/types/typeChecks';
import type { MethodInfo, TypeMirror } from '../vm/types/typeMirror';
import type { Vm } from '../vm/vm';
import { parseGeneric, type Formal } from './genericSignature';
import { declaredVariables } from './typeVariables';
import {
  classTypeOf,
  descriptorOf,
  erasure,
  innermostElement,
  isReferenceType,
  mapType,
  OBJECT_TYPE,
  partsOfType,
  STAND_IN,
  substitute,
  type Bindings,
  type ClassType,
  type Doubt,
  type Type,
} from './types';

const CLASS = 'Ljava/lang/Class;';

/** For a side question of an evaluation: its code is wrong or threw, or what it asks about is no more. */
export const ifUnanswered = expecting(UserError, Thrown, isGone);

/** The way to run code for the evaluation that is under way. */
export interface Caller {
  readonly pins: PinSet;
  readonly isReadOnly: boolean;
  /** It is read-only, but unlike a hover it may `ask`. */
  readonly isInPast?: boolean;
  invoke(call: Call): Promise<Value>;
  /** A call that runs none of the program's code and changes nothing. */
  ask(call: Call): Promise<Value>;
  /** Defines classes in the loader and the package of `neighbor`. */
  define(neighbor: TypeMirror, classFiles: readonly Buffer[]): Promise<void>;
}

/** Classes found so far, by loader and descriptor. What a name means to a loader never changes. */
export type ClassMemory = Map<string, TypeMirror>;

type Supertype = ClassType & { mirror: TypeMirror };

/** In terms of the class's own variables. The key is the list of mirrors, which a redefinition renews. */
const declaredSupertypes = new WeakMap<object, Promise<Supertype[]>>();

/** Finds and loads the classes behind types, and relates types to each other. */
export class Classes {
  /** The type variables of the code around, which `this` and the local classes there may use. */
  inScope = (): Promise<Bindings> => Promise.resolve(new Map());

  constructor(
    readonly vm: Vm,
    readonly home: TypeMirror,
    private readonly memory: ClassMemory,
    readonly caller: Caller,
  ) {}

  /** Runs no code. */
  async loaded(descriptor: string, seenFrom = this.home): Promise<TypeMirror | undefined> {
    const [key, loader] = await this.keyOf(descriptor, seenFrom);
    const found = this.memory.get(key) ?? (await this.vm.types.visible(descriptor, loader));
    if (found) this.memory.set(key, found);
    return found;
  }

  /** Loads the class if need be, without initializing it. Undefined if there is none, or no code may run. */
  async find(descriptor: string, seenFrom = this.home): Promise<TypeMirror | undefined> {
    const known = await this.loaded(descriptor, seenFrom);
    if (known || this.caller.isReadOnly) return known;
    const [key, loader] = await this.keyOf(descriptor, seenFrom);
    const classObject = await this.forName(descriptor, false, loader).catch((error: unknown) => {
      if (!(error instanceof Thrown)) throw error;
    });
    if (!classObject) return undefined;
    const mirror = await this.vm.types.reflectedBy(classObject);
    // The agent describes only classes that are linked, and reflection links one.
    const [isPrepared] = await Promise.all([mirror.isPrepared(), this.vm.types.of(classObject)]);
    if (!isPrepared) {
      const method = await this.methodOfClass('getDeclaredFields', '()[Ljava/lang/reflect/Field;');
      await this.caller.invoke({ method, receiver: classObject, args: [] });
    }
    this.memory.set(key, mirror);
    return mirror;
  }

  /** For a class or array type. */
  async mirror(type: Type): Promise<TypeMirror> {
    const element = innermostElement(type);
    const found =
      (type.kind === 'class' && type.mirror) ||
      (await this.find(descriptorOf(type), element.kind === 'class' ? element.seenFrom : undefined));
    if (found) return found;
    const { isReadOnly, isInPast } = this.caller;
    const why = `is not loaded yet, and ${isInPast ? 'nothing is loaded in the past' : 'this only reads'}`;
    throw new UserError(`The class ${typeName(descriptorOf(type))} ${isReadOnly ? why : 'cannot be loaded'}.`);
  }

  /** The agent reads and calls static members without running the class's initializer. */
  async initialize(type: TypeMirror): Promise<void> {
    if (this.caller.isReadOnly || type === this.home || (await type.isInitialized())) return;
    await this.forName(await type.signature(), true, await type.loader());
  }

  /** The type with its implied arguments written out. */
  async parameterized(type: ClassType): Promise<ClassType> {
    const { implied } = type;
    if (!implied) return type;
    const formals = await this.formals(type);
    const own = implied === 'own' && formals.length > 0 ? declaredVariables(formals, await this.inScope()) : undefined;
    const standIn = ({ bound }: Formal): Type => ({
      ...(bound.kind === 'class' ? { ...(erasure(bound) as ClassType), implied: implied as Doubt } : OBJECT_TYPE),
      standIn: implied as Doubt,
    });
    const args = formals.map((formal) => own?.get(formal.name) ?? standIn(formal));
    return { ...type, args, implied: implied === 'own' ? implied : undefined };
  }

  /** Its members have the erasures of their types (JLS 4.8). */
  async isRaw(type: ClassType): Promise<boolean> {
    return type.args.length === 0 && !type.implied && (await this.formals(type)).length > 0;
  }

  /** What the class's type variables stand for in this type. */
  async bindings(given: ClassType): Promise<Bindings> {
    const type = await this.parameterized(given);
    const seesScope = type.implied === 'own' || /\$\d/.test(type.descriptor);
    const around = type.outer ? await this.bindings(type.outer) : seesScope ? await this.inScope() : [];
    const formals = type.args.length > 0 ? await this.formals(type) : [];
    return new Map([
      ...around,
      ...formals.map(({ name }, position) => [name, type.args[position] ?? STAND_IN] as const),
    ]);
  }

  async formals(type: ClassType): Promise<readonly Formal[]> {
    if (type.descriptor === OBJECT || type.descriptor === STRING) return [];
    const mirror = await this.mirror(type);
    return parseGeneric(await mirror.generic(), mirror)?.formals ?? [];
  }

  /** The type, its superclasses, their interfaces and Object, each with its type arguments. */
  async supertypes(type: ClassType): Promise<Supertype[]> {
    const all = (await Promise.all(partsOfType(type).map((part) => this.supertypesOfPart(part)))).flat();
    return all.filter(({ mirror }, position) => all.findIndex((other) => other.mirror === mirror) === position);
  }

  private async supertypesOfPart(type: ClassType): Promise<Supertype[]> {
    const start = await this.mirror(type);
    const mirrors = await start.supertypes();
    const known = declaredSupertypes.get(mirrors) ?? supertypesAsDeclared(start, mirrors);
    declaredSupertypes.set(mirrors, known);
    const [declared, own, bindings, isRaw, object] = await Promise.all([
      known,
      this.parameterized(type),
      this.bindings(type),
      this.isRaw(type),
      this.mirror(OBJECT_TYPE),
    ]);
    const above = declared.slice(1).map((each) => (isRaw ? erasure(each) : substitute(each, bindings)) as Supertype);
    return [{ ...own, mirror: start }, ...above, ...(start.isInterface ? [{ ...OBJECT_TYPE, mirror: object }] : [])];
  }

  async asSupertype(type: Type, descriptor: string): Promise<ClassType | undefined> {
    if (type.kind !== 'class') return undefined;
    return type.descriptor === descriptor
      ? this.parameterized(partsOfType(type)[0] as ClassType)
      : (await this.supertypes(type)).find((each) => each.descriptor === descriptor);
  }

  /** Between reference types, by their erasures. */
  async isSubtype(from: Type, to: Type): Promise<boolean> {
    if (!isReferenceType(from) || !isReferenceType(to)) return false;
    const wanted = descriptorOf(to);
    if (from.kind === 'null' || wanted === OBJECT || wanted === descriptorOf(from)) return true;
    if (from.kind === 'array')
      return to.kind === 'array' ? this.isSubtype(from.element, to.element) : ARRAY_SUPERTYPES.includes(wanted);
    if (from.kind !== 'class' || to.kind !== 'class') return false;
    for (const part of [from, ...(from.also ?? [])])
      if (await (await this.mirror(part)).isSubtypeOf(wanted)) return true;
    return false;
  }

  private async keyOf(descriptor: string, seenFrom: TypeMirror): Promise<[string, ObjectId]> {
    const loader = await seenFrom.loader();
    return [/^\[*(Ljava\/|.$)/.test(descriptor) ? descriptor : `${loader} ${descriptor}`, loader];
  }

  private async methodOfClass(name: string, signature: string): Promise<MethodInfo> {
    return this.vm.types.coreMethod('Class', name, signature);
  }

  private async forName(descriptor: string, initialize: boolean, loader: ObjectId): Promise<Reference | undefined> {
    const [method, name] = await Promise.all([
      this.methodOfClass('forName', `(${STRING}ZLjava/lang/ClassLoader;)${CLASS}`),
      this.caller.pins.newString(descriptor.startsWith('[') ? descriptor.replaceAll('/', '.') : typeName(descriptor)),
    ]);
    return asObject(await this.caller.invoke({ method, args: [name, boolean(initialize), reference(loader, 'l')] }));
  }
}

async function supertypesAsDeclared(start: TypeMirror, mirrors: readonly TypeMirror[]): Promise<Supertype[]> {
  await Promise.all(mirrors.map((mirror) => mirror.generic()));
  const found = new Map<TypeMirror, ClassType>([[start, await classTypeOf(start)]]);
  for (const [mirror, { args }] of found) {
    const [superclass, interfaces, generic] = await Promise.all([
      mirror.superclass(),
      mirror.interfaces(),
      mirror.generic(),
    ]);
    const { formals = [], types = [] } = parseGeneric(generic, mirror) ?? {};
    const isRaw = mirror !== start && formals.length > 0 && args.length === 0;
    const argumentFor = (part: Type): Type | undefined =>
      part.kind === 'variable' ? args[formals.findIndex(({ name }) => name === part.name)] : undefined;
    for (const above of superclass ? [superclass, ...interfaces] : interfaces) {
      if (found.has(above)) continue;
      const raw = await classTypeOf(above);
      const written = types.find((each) => descriptorOf(each) === raw.descriptor);
      const given = written?.kind === 'class' && !isRaw ? written.args : [];
      found.set(above, { ...raw, args: given.map((arg) => mapType(arg, argumentFor)) });
    }
  }
  const all = mirrors.map((mirror) => ({ ...required(found.get(mirror), 'supertype'), mirror }));
  return [...all.filter(({ mirror }) => !mirror.isInterface), ...all.filter(({ mirror }) => mirror.isInterface)];
}
