import { STRING } from '../../java/descriptors';
import { ClassLoaderReference, ClassObjectReference, ObjectReference } from '../../jdwp/commands/objects';
import { ReferenceType } from '../../jdwp/commands/types';
import { VirtualMachine } from '../../jdwp/commands/virtualMachine';
import { TypeTag } from '../../jdwp/constants';
import { NULL_ID, type Location, type ObjectId, type TypeId } from '../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { ended, PromiseCache } from '../../util/async';
import { UserError } from '../../util/errors';
import type { Agent } from '../agent';
import { isOfRecording } from './madeClasses';
import { codeOf, type MethodMirror } from './methodMirror';
import { TypeMirror, type MethodInfo } from './typeMirror';

const CACHED_OBJECTS = 2000;

export interface TaggedType {
  readonly typeTag: number;
  readonly type: TypeId;
  readonly signature?: string;
}

type Listing = readonly Required<TaggedType>[];

const packagesOfListings = new WeakMap<Listing, Map<string, Required<TaggedType>[]>>();

/** Hundreds of breakpoints may look through one listing of many thousands of classes. */
function byPackage(listing: Listing): ReadonlyMap<string, Listing> {
  let packages = packagesOfListings.get(listing);
  if (packages) return packages;
  packagesOfListings.set(listing, (packages = new Map<string, Required<TaggedType>[]>()));
  for (const type of listing) {
    const folder = type.signature.slice(1, Math.max(1, type.signature.lastIndexOf('/')));
    if (!packages.get(folder)?.push(type)) packages.set(folder, [type]);
  }
  return packages;
}

/** Finds the types of the VM, and keeps one mirror for each. */
export class Types {
  private readonly mirrors = new Map<TypeId, TypeMirror>();
  private readonly objectTypes = new PromiseCache<ObjectId, TypeMirror>(CACHED_OBJECTS);
  private readonly coreTypes = new PromiseCache<string, TypeMirror>();
  private readonly parents = new PromiseCache<ObjectId, ObjectId>();
  private readonly jdkTypes = new Map<string, TypeMirror>();
  /** By loader and name. A loader defines a name only once. */
  private readonly defined = new Map<string, TypeMirror>();
  private readonly askedForLoader = new Set<string | undefined>();
  private nextListing: Promise<Listing> | undefined;
  private lastListing: Promise<unknown> = Promise.resolve();

  redefinitions = 0;
  /** An edit has given some class a view. */
  hasViews = false;
  /** A class of Kotlin's has been met. Until then, none is asked for what only Kotlin needs. */
  hasKotlin = false;
  /** Until then, no method is asked whether jvm/history has rewritten it. */
  hasRecordedCode = false;
  /** Sees each listing of all classes. */
  onListing: ((listing: Listing) => void) | undefined;

  constructor(private readonly agent: Agent) {}

  mirror({ typeTag, type, signature }: TaggedType): TypeMirror {
    let mirror = this.mirrors.get(type);
    if (!mirror) {
      mirror = new TypeMirror(this.agent, this, typeTag, type);
      this.mirrors.set(type, mirror);
    }
    mirror.knownSignature ??= signature;
    if (signature?.startsWith('Ljava/')) this.jdkTypes.set(signature, mirror);
    return mirror;
  }

  forgetDefinitions(redefined: readonly TypeMirror[]): void {
    this.redefinitions++;
    for (const type of redefined) type.definition = {};
  }

  forgetUnloaded({ id }: TypeMirror): void {
    this.mirrors.delete(id);
  }

  /** A class of `java.*` by name, if it has been met. There is only one of each. */
  knownJdkType(signature: string): TypeMirror | undefined {
    return this.jdkTypes.get(signature);
  }

  methodAt(location: Location): MethodMirror {
    return codeOf({ owner: this.mirror(location), id: location.method });
  }

  of({ tag, value }: Reference): Promise<TypeMirror> {
    const ask = async (): Promise<TypeMirror> =>
      this.mirror(await this.agent.send(ObjectReference.ReferenceType, value));
    if (tag === 's') return this.coreTypes.get(STRING, async () => this.jdkTypes.get(STRING) ?? ask());
    return this.objectTypes.get(value, ask);
  }

  async reflectedBy(classObject: Reference): Promise<TypeMirror> {
    return this.mirror(await this.agent.send(ClassObjectReference.ReflectedType, classObject.value));
  }

  /** The prepared types that `wanted` picks, from a listing taken after this call. Callers that overlap share one. */
  async loaded(wanted: (signature: string) => boolean, packageName?: string): Promise<TypeMirror[]> {
    this.nextListing ??= this.lastListing.then(async () => {
      await new Promise(setImmediate);
      this.nextListing = undefined;
      const listing = this.agent.send(VirtualMachine.AllClasses, undefined);
      this.lastListing = ended(listing);
      this.onListing?.(await listing);
      this.hasKotlin ||= (await listing).some(({ signature }) => signature.startsWith('Lkotlin/'));
      return listing;
    });
    const all = await this.nextListing;
    const candidates = packageName === undefined ? all : (byPackage(all).get(packageName.replaceAll('.', '/')) ?? []);
    return candidates
      .filter(({ signature }) => wanted(signature) && !isOfRecording(signature))
      .map((type) => this.mirror(type));
  }

  /** The classes that these loaders have loaded but not prepared, as the verifier leaves some. No listing has them. */
  async unprepared(loaders: readonly ObjectId[]): Promise<TypeMirror[]> {
    const [listing, ...visible] = await Promise.all([
      this.agent.send(VirtualMachine.AllClasses, undefined),
      ...loaders.map((loader) => this.agent.send(ClassLoaderReference.VisibleClasses, loader)),
    ]);
    const listed = new Set(listing.map(({ type }) => type));
    const found = visible.flat().filter(({ typeTag, type }) => typeTag !== TypeTag.array && !listed.has(type));
    return [...new Set(found.map((type) => this.mirror(type)))];
  }

  /** One type for each loader that has defined this name. */
  async named(signature: string): Promise<TypeMirror[]> {
    const found = await this.agent.send(VirtualMachine.ClassesBySignature, signature);
    return [...new Set(found.map((type) => this.mirror({ ...type, signature })))];
  }

  /** A class of the JDK that every running JVM has loaded. */
  core(signature: string): Promise<TypeMirror> {
    return this.coreTypes.get(signature, async () => {
      const type = this.jdkTypes.get(signature) ?? (await this.named(signature))[0];
      if (!type) throw new UserError(`This JVM has not loaded ${signature}.`);
      return type;
    });
  }

  /** `className` is that of a core class in `java.lang`. */
  async coreMethod(className: string, name: string, signature: string): Promise<MethodInfo> {
    return (await this.core(`Ljava/lang/${className};`)).findMethod(name, signature);
  }

  /** The loaded type that code of `loader` means by this name, found without running any code. */
  async visible(signature: string, loader: ObjectId): Promise<TypeMirror | undefined> {
    const known = this.jdkTypes.get(signature) ?? this.defined.get(`${loader} ${signature}`);
    if (known) return known;
    const candidates = await this.named(signature);
    // Only the JDK's own loaders may define java.*, so there is one of each.
    if (candidates.length === 0 || /^\[*(Ljava\/|.$)/.test(signature)) return candidates[0];
    const loaders = await Promise.all(candidates.map((type) => type.loader()));
    const own = candidates[loaders.indexOf(loader)];
    if (own) this.defined.set(`${loader} ${signature}`, own);
    if (own || loader === NULL_ID) return own;
    const inherited = async (from: ObjectId): Promise<TypeMirror | undefined> =>
      candidates[loaders.indexOf(from)] ?? (from === NULL_ID ? undefined : inherited(await this.parentOf(from)));
    const fromParent = await inherited(loader);
    if (fromParent && candidates.length === 1) return fromParent;
    const resolved = new Set(
      (await this.agent.send(ClassLoaderReference.VisibleClasses, loader)).map(({ type }) => type),
    );
    return candidates.find((type) => resolved.has(type.id)) ?? fromParent;
  }

  /** HotSpot's agent holds each loader that it has named until the debugger leaves. So further copies of a class are not asked. */
  async loaderOf(type: TypeMirror): Promise<ObjectId> {
    const isCopy = type.knownSignature !== undefined && this.askedForLoader.has(type.knownSignature);
    this.askedForLoader.add(type.knownSignature);
    const read = isCopy ? await this.coreField('Class', 'classLoader', (await type.classObject()).value) : undefined;
    return read ?? this.agent.send(ReferenceType.ClassLoader, type.id);
  }

  private parentOf(loader: ObjectId): Promise<ObjectId> {
    return this.parents.get(loader, async () => (await this.coreField('ClassLoader', 'parent', loader)) ?? NULL_ID);
  }

  async hasBeenRedefined(type: TypeMirror): Promise<boolean> {
    const count = await this.coreValue('Class', 'classRedefinedCount', (await type.classObject()).value);
    return Number(count?.value ?? 0) > 0;
  }

  private async coreField(className: string, fieldName: string, object: ObjectId): Promise<ObjectId | undefined> {
    const value = await this.coreValue(className, fieldName, object);
    return value && (asObject(value)?.value ?? NULL_ID);
  }

  /** Undefined if this JDK's class of `java.lang` has no such field. */
  private async coreValue(className: string, fieldName: string, object: ObjectId): Promise<Value | undefined> {
    const field = (await (await this.core(`Ljava/lang/${className};`)).fields()).find(({ name }) => name === fieldName);
    const values = field && (await this.agent.send(ObjectReference.GetValues, { object, fields: [field.id] }));
    return values?.[0];
  }
}
