import { mapInOrder } from '../../../util/async';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { builtinOf, referenceTypeOf } from '../types/builtins';
import {
  ANY,
  bindingsOf,
  classType,
  keyOf,
  partsOf,
  substitute,
  UNKNOWN,
  type KClassType,
  type KType,
} from '../types/types';
import { builtinClass, functionClass } from './builtinClass';
import { asMember, type Callable, type ClassFacts } from './declarations';
import { javaClass } from './javaClass';
import { metadataOf } from './kotlinClass';

/** Kotlin shows none of Java's further members of these. */
const CLOSED = /^kotlin\/(Any|String|Number|Nothing)$/;
const RENAMED = /^(size|length|charAt|keySet|values|entrySet|get(Key|Value|Message|Cause)|name|ordinal)$/;

/** The program's classes as Kotlin sees them, for one evaluation. */
export class Library {
  private readonly facts = new Map<TypeMirror, Promise<ClassFacts>>();
  private readonly above = new Map<string, Promise<KClassType[]>>();

  constructor(readonly classes: Classes) {}

  mirrorOf(type: KType): Promise<TypeMirror> {
    return this.classes.mirror(referenceTypeOf(type));
  }

  async factsOf(type: KClassType): Promise<ClassFacts> {
    const builtin = builtinOf(type);
    const fixed = builtin ? builtinClass(builtin) : functionClass(type);
    if (fixed) return fixed;
    const mirror = await this.mirrorOf(type);
    const facts =
      this.facts.get(mirror) ?? metadataOf(this.classes, mirror).then((found) => found?.class ?? javaClass(mirror));
    this.facts.set(mirror, facts);
    return facts;
  }

  /** With an unknown argument for each that a raw type lacks. */
  async filled(type: KType): Promise<KType> {
    if (type.kind !== 'class') return type;
    const count = type.args.length || (await this.arityOf(type));
    const args = await mapInOrder(
      Array.from({ length: count }, (_, at) => type.args[at] ?? UNKNOWN),
      (arg) => (type.name === 'kotlin/Array' ? this.filled(arg) : Promise.resolve(arg)),
    );
    return { ...type, args };
  }

  /** Java's signature tells, which takes no call. A class that is not loaded has no instances to ask about. */
  private async arityOf(type: KClassType): Promise<number> {
    if (builtinOf(type) ?? functionClass(type)) return (await this.factsOf(type)).typeParameters.length;
    const mirror = type.mirror ?? (await this.classes.loaded(`L${type.name};`, type.seenFrom));
    return mirror
      ? (await this.classes.formals({ kind: 'class', descriptor: `L${type.name};`, args: [], mirror })).length
      : 0;
  }

  /** The type itself, then all above it, with their type arguments. A class comes before those that it extends. */
  supertypes(type: KClassType): Promise<KClassType[]> {
    const key = `${type.mirror?.id ?? type.seenFrom?.id} ${type.isPlatform} ${keyOf(type)}`;
    const all = this.above.get(key) ?? this.collect(type);
    this.above.set(key, all);
    return all;
  }

  private async collect(type: KClassType): Promise<KClassType[]> {
    const ofPart = async (part: KClassType): Promise<KClassType[]> => {
      const { typeParameters, supertypes } = await this.factsOf(part);
      const args = typeParameters.map((_, at) => part.args[at] ?? UNKNOWN);
      const bindings = bindingsOf(typeParameters, args);
      const inherited = await Promise.all(
        supertypes.map((each) =>
          this.supertypes({ ...(substitute(each, bindings) as KClassType), isPlatform: part.isPlatform }),
        ),
      );
      return [{ ...part, args, isNullable: false, projection: undefined, literal: undefined }, ...inherited.flat()];
    };
    const all = [...(await mapInOrder(partsOf(type), ofPart)).flat(), ANY];
    // The first mention has the best type arguments, and the last the right place.
    const isLast = ({ name }: KClassType, at: number): boolean =>
      all.findLastIndex((other) => other.name === name) === at;
    return all.filter(isLast).map((each) => all.find(({ name }) => name === each.name) ?? each);
  }

  async asSupertype(type: KType, name: string): Promise<KClassType | undefined> {
    return type.kind === 'class' ? (await this.supertypes(type)).find((each) => each.name === name) : undefined;
  }

  /** The instance members of this name. Those of built-in classes come before Java's own, which they rename and retype. */
  async members(type: KType, name: string): Promise<Callable[]> {
    // The metadata lacks what the compiler adds, such as `name$delegate`.
    const found = await this.declared(type, name, (owner) =>
      name.includes('$') && !builtinOf(owner) ? this.javaViewOf(owner) : this.factsOf(owner),
    );
    const rank = ({ owner, callable }: (typeof found)[number]): number =>
      builtinOf(owner) ? 1 : callable.isFromJava ? 2 : 0;
    const isList = name === 'remove' && (await this.asSupertype(type, 'kotlin/collections/List'));
    // Kotlin calls that one removeAt.
    const shown = found.filter(
      ({ callable }) => !(isList && callable.method?.signature.startsWith('(I)') && callable.isFromJava),
    );
    return shown.sort((a, b) => rank(a) - rank(b)).map(({ callable }) => callable);
  }

  /** What Java adds to the built-in classes, such as `stream`. With `isAll`, also what Kotlin hides, such as `size()`. */
  async javaMembers(type: KType, name: string, isAll: boolean): Promise<Callable[]> {
    const found = await this.declared(type, name, async (owner) => {
      const builtin = builtinOf(owner);
      const isShown =
        builtin &&
        !builtin.jvm.startsWith('[') &&
        (isAll || (!builtin.tag && !CLOSED.test(owner.name) && !RENAMED.test(name)));
      return isShown ? this.javaViewOf(owner) : undefined;
    });
    return found
      .map(({ callable }) => callable)
      .filter(({ method }) => isAll || name !== 'remove' || !method?.signature.startsWith('(I)'));
  }

  async javaViewOf(type: KClassType): Promise<ClassFacts> {
    return javaClass(await this.mirrorOf(type));
  }

  /** Those of the class's file, and of its superclasses'. Kotlin's own have some too, such as an enum's entries. */
  async statics(type: KClassType, name: string): Promise<Callable[]> {
    const mirror = await this.mirrorOf(type);
    const all = await Promise.all((await mirror.supertypes()).map(async (each) => (await javaClass(each)).named(name)));
    return all.flat().filter(({ isStatic }) => isStatic);
  }

  async isFinal(type: KType): Promise<boolean> {
    return type.kind === 'class' && (await this.factsOf(type)).isFinal;
  }

  private async declared(
    type: KType,
    name: string,
    factsOf: (owner: KClassType) => Promise<ClassFacts | undefined>,
  ): Promise<{ owner: KClassType; callable: Callable }[]> {
    const owners = await this.supertypes(type.kind === 'class' ? type : classType(ANY.name));
    const found = owners.map(async (owner) => {
      const facts = await factsOf(owner);
      const bindings = bindingsOf(facts?.typeParameters ?? [], owner.args);
      const own = ((await facts?.named(name)) ?? []).filter(({ isStatic }) => !isStatic);
      return own.map((callable) => ({ owner, callable: { ...asMember(callable, bindings), owner: owner.name } }));
    });
    return (await Promise.all(found)).flat();
  }
}
