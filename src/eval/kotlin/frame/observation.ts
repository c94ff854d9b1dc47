// What a value tells of its type: its class, and from its elements or fields, that class's type arguments.
import { asObject, isPrimitive, type Reference } from '../../../jdwp/values';
import { mapInOrder } from '../../../util/async';
import { parseGeneric } from '../../genericSignature';
import type { Target } from '../../run/target';
import type { Datum } from '../../tree';
import { fromMirror } from '../../types';
import type { Library } from '../declarations/library';
import { builtinOf, fromJvm, primitiveType, readOnlyName } from '../types/builtins';
import { commonSupertype } from '../types/commonSupertype';
import {
  ANY,
  ARRAY,
  classType,
  hasUnknown,
  intersection,
  NOTHING,
  notNull,
  nullable,
  partsOf,
  STRING,
  UNIT,
  UNKNOWN,
  type KClassType,
  type KType,
} from '../types/types';

const MAX_DEPTH = 3;
const CONTAINERS = ['List', 'Set', 'Collection', 'Map', 'Map$Entry'].map((name) => `kotlin/collections/${name}`);

export class Observer {
  constructor(
    private readonly target: Target,
    private readonly library: Library,
  ) {}

  /** What `known` says stays, since the class file's or the source's type chooses among overloads. */
  async refined(known: KType, value: Datum): Promise<KType> {
    const isVague = known.kind !== 'class' || known.name === ANY.name || hasUnknown(known);
    if (value.tag !== 'text' && !isPrimitive(value) && value.tag !== 'V' && !asObject(value))
      return known.kind === 'class' ? nullable(known) : nullable(NOTHING);
    const seen = await this.typeOf(value, isVague ? 0 : MAX_DEPTH);
    if (known.kind !== 'class' || seen.kind !== 'class' || builtinOf(seen)?.tag || seen.name === STRING.name)
      return seen;
    const view = hasUnknown(known) ? await this.library.asSupertype(seen, readOnlyName(known.name)) : undefined;
    const args = known.args.map((arg, at) => (hasUnknown(arg) ? (view?.args[at] ?? arg) : arg));
    if (known.name === ANY.name) return seen;
    const main = { ...notNull(known), args };
    const others = await mapInOrder(partsOf(seen), (part) => this.within(part, main));
    return intersection([main, ...others.flat()]);
  }

  /** The value's class, with the type arguments that follow from `known`. */
  private async within(own: KClassType, known: KClassType): Promise<KClassType[]> {
    const { library } = this;
    if (own.name === known.name) return [];
    const marks = own.args.map((_, at): KType => ({ kind: 'parameter', name: `${at}` }));
    const view = await library.asSupertype({ ...own, args: marks }, known.name);
    const given = (at: number): KType | undefined =>
      known.args[view?.args.findIndex((arg) => arg.kind === 'parameter' && arg.name === `${at}`) ?? -1];
    return [{ ...own, args: own.args.map((arg, at) => given(at) ?? arg) }];
  }

  private async typeOf(value: Datum, depth: number): Promise<KType> {
    const { target, library } = this;
    if (value.tag === 'text') return STRING;
    if (isPrimitive(value)) return primitiveType(value.tag);
    const object = asObject(value);
    if (!object) return value.tag === 'V' ? UNIT : nullable(NOTHING);
    const own = {
      ...(await library.filled(fromJvm(await fromMirror(await target.vm.types.of(object))))),
      isPlatform: false,
    } as KClassType;
    if (depth >= MAX_DEPTH || target.isReadOnly || (builtinOf(own) && own.name !== ARRAY)) return own;
    if (own.name === ARRAY)
      return hasUnknown(own) || own.args[0]?.kind !== 'class' || own.args[0].name === ANY.name
        ? { ...own, args: [await this.elements(object, depth)] }
        : own;
    const above = await library.supertypes(own);
    const container = CONTAINERS.find((name) => above.some((each) => each.name === name));
    if (!container) return hasUnknown(own) ? { ...own, args: await this.fromFields(own, object, depth) } : own;
    const args = await this.contents(container, object, depth);
    const mutable = above.find(({ name }) => name !== container && name.replaceAll('Mutable', '') === container);
    const view = { ...classType(mutable?.name ?? container, ...args), isPlatform: true };
    // Elements may differ in their classes, and have only the interface in common.
    return depth > 0 ? view : intersection([view, own]);
  }

  private async contents(container: string, object: Reference, depth: number): Promise<KType[]> {
    const get = (className: string, name: string, returns: string): ReturnType<Target['callJdk']> =>
      this.target.callJdk(className, name, `()L${returns};`, object);
    if (container.endsWith('Entry'))
      return mapInOrder(['getKey', 'getValue'], async (name) =>
        this.common([await get('java.util.Map$Entry', name, 'java/lang/Object')], depth),
      );
    if (!container.endsWith('Map')) return [await this.elements(object, depth)];
    const views = [
      await get('java.util.Map', 'keySet', 'java/util/Set'),
      await get('java.util.Map', 'values', 'java/util/Collection'),
    ];
    return mapInOrder(views, (view) => this.elements(view as Reference, depth));
  }

  private async elements(collection: Reference, depth: number): Promise<KType> {
    const { target } = this;
    const array = (await target.callExtra('Samples', 'of', collection)) as Reference;
    return this.common(await target.vm.heap.elements(array, 0, await target.vm.heap.length(array)), depth);
  }

  /** With no values, it is a Nothing that takes anything. */
  private async common(values: readonly Datum[], depth: number): Promise<KType> {
    const types = await mapInOrder(values, (value) => this.typeOf(value, depth + 1));
    const common = await commonSupertype(this.library, types);
    return common.kind === 'class' && common.name === NOTHING.name ? { ...NOTHING, isPlatform: true } : common;
  }

  /** As for a Pair, which has a field of each of its type parameters. */
  private async fromFields(own: KClassType, object: Reference, depth: number): Promise<KType[]> {
    const mirror = await this.library.mirrorOf(own);
    const formals = parseGeneric(await mirror.generic(), mirror)?.formals ?? [];
    const fields = await mirror.instanceFields();
    return mapInOrder(formals, async ({ name }) => {
      const values = await this.target.vm.heap.fields(
        object,
        fields.filter((field) => field.owner === mirror && field.generic === `T${name};`),
      );
      return values.some((value) => asObject(value)) ? this.common(values, depth) : UNKNOWN;
    });
  }
}
