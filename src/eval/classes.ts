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
import {
  classTypeOf,
  descriptorOf,
  innermostElement,
  isReferenceType,
  OBJECT_TYPE,
  substitute,
  UNKNOWN,
  type Bindings,
  type ClassType,
  type Type,
} from './types';

const CLASS = 'Ljava/lang/Class;';

/** For a side question of an evaluation: its code is wrong or threw, or what it asks about is no more. */
export const ifUnanswered = expecting(UserError, Thrown, isGone);

/** The way to run code for the evaluation that is under way. */
export interface Caller {
  readonly pins: PinSet;
  readonly isReadOnly: boolean;
  invoke(call: Call): Promise<Value>;
}

/** Classes found so far, by loader and descriptor. What a name means to a loader never changes. */
export type ClassMemory = Map<string, TypeMirror>;

type Supertype = ClassType & { mirror: TypeMirror };

/** Finds and loads the classes behind types, and relates types to each other. */
export class Classes {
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
    if (!(await mirror.isPrepared())) {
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
    throw new UserError(
      `The class ${typeName(descriptorOf(type))} ${this.caller.isReadOnly ? 'is not loaded yet, and a hover loads nothing' : 'cannot be loaded'}.`,
    );
  }

  /** The agent reads and calls static members without running the class's initializer. */
  async initialize(type: TypeMirror): Promise<void> {
    if (this.caller.isReadOnly || type === this.home || (await type.isInitialized())) return;
    await this.forName(await type.signature(), true, await type.loader());
  }

  /** What the class's type variables stand for in this type. */
  async bindings(type: ClassType): Promise<Bindings> {
    const around = type.outer ? await this.bindings(type.outer) : new Map<string, Type>();
    const formals = type.args.length > 0 ? await this.formals(type) : [];
    return new Map([
      ...around,
      ...formals.map(({ name }, position) => [name, type.args[position] ?? UNKNOWN] as const),
    ]);
  }

  async formals(type: ClassType): Promise<readonly Formal[]> {
    const mirror = await this.mirror(type);
    return parseGeneric(await mirror.generic(), mirror)?.formals ?? [];
  }

  /** The type, its superclasses, their interfaces and Object, each with its type arguments. */
  async supertypes(type: ClassType): Promise<Supertype[]> {
    const parts = [{ ...type, also: undefined }, ...(type.also ?? [])];
    const all = (await Promise.all(parts.map((part) => this.supertypesOfPart(part)))).flat();
    return all.filter(({ mirror }, position) => all.findIndex((other) => other.mirror === mirror) === position);
  }

  private async supertypesOfPart(type: ClassType): Promise<Supertype[]> {
    const start = await this.mirror(type);
    const mirrors = await start.supertypes();
    await Promise.all(mirrors.map((mirror) => mirror.generic()));
    const found = new Map<TypeMirror, ClassType>([[start, { ...type, mirror: start }]]);
    for (const [mirror, each] of found) {
      const [superclass, interfaces, bindings] = await Promise.all([
        mirror.superclass(),
        mirror.interfaces(),
        this.bindings(each),
      ]);
      const declared = parseGeneric(await mirror.generic(), mirror)?.types ?? [];
      for (const above of superclass ? [superclass, ...interfaces] : interfaces) {
        if (found.has(above)) continue;
        const raw = await classTypeOf(above);
        const generic = substitute(
          declared.find((candidate) => descriptorOf(candidate) === raw.descriptor) ?? raw,
          bindings,
        );
        found.set(above, { ...raw, args: generic.kind === 'class' ? generic.args : [] });
      }
    }
    const all = mirrors.map((mirror) => ({ ...required(found.get(mirror), 'supertype'), mirror }));
    const object = { ...OBJECT_TYPE, mirror: await this.mirror(OBJECT_TYPE) };
    return [
      ...all.filter(({ mirror }) => !mirror.isInterface),
      ...all.filter(({ mirror }) => mirror.isInterface),
      ...(start.isInterface ? [object] : []),
    ];
  }

  async asSupertype(type: Type, descriptor: string): Promise<ClassType | undefined> {
    if (type.kind !== 'class') return undefined;
    return type.descriptor === descriptor
      ? type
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
