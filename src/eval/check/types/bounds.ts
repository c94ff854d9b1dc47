// Relates types that may hold unknowns, and keeps what follows for those: reduction and incorporation (JLS 18.2, 18.3).
import { widens } from '../../../java/primitives';
import { ifUnanswered, type Classes } from '../../classes';
import type { Formal } from '../../genericSignature';
import {
  boxed,
  componentsOf,
  doubtOf,
  isObjectType,
  isReferenceType,
  keyOf,
  mapType,
  OBJECT_TYPE,
  partsOfType,
  STAND_IN,
  substitute,
  unboxedTag,
  upperBound,
  variableOf,
  type Bindings,
  type ClassType,
  type Type,
  type Unknown,
  type Wildcard,
} from '../../types';
import { captured, hasWildcards } from './capture';

type Relation = keyof Unknown['bounds'];

/** Subtyping with wildcards need not end. */
const MAX_STEPS = 50_000;
const MAX_DEPTH = 100;
const MIRRORED = { equal: 'equal', lower: 'upper', upper: 'lower' } as const;

let lastUnknown = 0;

/** The type with the solutions so far put in. */
export function applied(type: Type): Type {
  return mapType(type, (part) => (part.kind === 'unknown' ? part.solution : undefined));
}

export function unknownsIn(type: Type): Unknown[] {
  if (type.kind === 'unknown') return type.solution ? [] : [type];
  return componentsOf(type).flatMap(unknownsIn);
}

export function isProper(type: Type): boolean {
  return unknownsIn(type).length === 0;
}

export async function isFullSubtype(classes: Classes, from: Type, to: Type): Promise<boolean> {
  const bounds = new Bounds(classes);
  await bounds.subtype(from, to);
  return bounds.holds;
}

/** A contradiction is noted and the work goes on, since code that javac refuses may well run. */
export class Bounds {
  holds = true;
  /** A raw type went where a parameterized one is declared. */
  isUnchecked = false;
  protected readonly unknowns: Unknown[] = [];
  private readonly asked = new Set<string>();
  private depth = 0;

  constructor(readonly classes: Classes) {}

  newUnknown(captures?: Wildcard): Unknown {
    const bounds = { equal: [], lower: [], upper: [] };
    const unknown: Unknown = { kind: 'unknown', id: ++lastUnknown, bounds, captures };
    this.unknowns.push(unknown);
    return unknown;
  }

  /** An unknown for each of a method's type variables, within its bounds. */
  async unknownsFor(formals: readonly Formal[]): Promise<Bindings> {
    const bindings = new Map(formals.map(({ name }) => [name, this.newUnknown()]));
    for (const { name, bound } of formals) await this.subtype(bindings.get(name) as Type, substitute(bound, bindings));
    return bindings;
  }

  /** A value of one type goes where the other is declared. Unless it `isStrict`, it may be boxed or unboxed. */
  async compatible(given: Type, wanted: Type, isStrict = false): Promise<void> {
    const [from, to] = [applied(given), applied(wanted)];
    if (from.kind === 'void' || to.kind === 'void') return this.require(false);
    if (from.kind === 'dynamic' || to.kind === 'dynamic')
      return to.kind === 'unknown' ? this.subtype(STAND_IN, to) : undefined;
    if (isStrict && isReferenceType(from) !== isReferenceType(to)) return this.require(false);
    if (to.kind === 'primitive') {
      if (from.kind === 'unknown') return this.subtype(from, boxed(to));
      const tag = unboxedTag(from);
      return this.require(tag !== undefined && widens(tag, to.tag));
    }
    // A stand-in is any type as an argument of another, but a value has only its bound.
    if (doubtOf(from) && to.kind !== 'unknown') this.require(await this.classes.isSubtype(from, to));
    return this.subtype(boxed(from), to, true);
  }

  async subtype(given: Type, wanted: Type, mayBeRaw = false): Promise<void> {
    const [from, to] = [applied(given), applied(wanted)];
    if (from.kind === 'null' || (isObjectType(to) && !variableOf(to) && isReferenceType(from))) return;
    await this.once(`${keyOf(from)} ${mayBeRaw ? '->' : '<:'} ${keyOf(to)}`, from, to, async () => {
      if (to.kind === 'unknown') return this.bind(to, 'lower', from);
      if (from.kind === 'unknown') return this.bind(from, 'upper', to);
      if (doubtOf(from) || doubtOf(to)) return this.doubt(from, to);
      const variable = variableOf(to);
      if (variable) return this.belowVariable(from, to, variable.lower);
      if (from.kind === 'array' && to.kind === 'array')
        return isReferenceType(from.element) && isReferenceType(to.element)
          ? this.subtype(from.element, to.element, mayBeRaw)
          : this.require(keyOf(from.element) === keyOf(to.element));
      if (to.kind !== 'class') return this.require(false);
      for (const part of partsOfType(to)) await this.belowClass(from, part, mayBeRaw);
    });
  }

  async same(one: Type, other: Type): Promise<void> {
    const [a, b] = [applied(one), applied(other)];
    await this.once(`${keyOf(a)} = ${keyOf(b)}`, a, b, async () => {
      if (a.kind === 'wildcard' || b.kind === 'wildcard') {
        if (a.kind !== 'wildcard' || b.kind !== 'wildcard') return this.require(Boolean(doubtOf(a) ?? doubtOf(b)));
        this.require(Boolean(a.isLower) === Boolean(b.isLower));
        return this.same(a.bound ?? OBJECT_TYPE, b.bound ?? OBJECT_TYPE);
      }
      if (a.kind === 'unknown') return this.bind(a, 'equal', b);
      if (b.kind === 'unknown') return this.bind(b, 'equal', a);
      if (doubtOf(a) || doubtOf(b)) return this.doubt(a, b);
      if (variableOf(a) || variableOf(b)) return this.require(false);
      if (a.kind === 'array' && b.kind === 'array') return this.same(a.element, b.element);
      if (a.kind !== 'class' || b.kind !== 'class') return this.require(false);
      if (a.also?.length || b.also?.length) return this.subtype(a, b).then(() => this.subtype(b, a));
      if (a.descriptor !== b.descriptor) return this.require(false);
      const [x, y] = await Promise.all([this.classes.parameterized(a), this.classes.parameterized(b)]);
      this.require(x.args.length === y.args.length);
      for (const [position, arg] of x.args.entries()) await this.same(arg, y.args[position] ?? arg);
    });
  }

  require(condition: boolean): void {
    this.holds &&= condition;
  }

  /** Asking again adds nothing, and a bound that leads back to its own question holds. */
  private async once(question: string, a: Type, b: Type, reduce: () => Promise<void>): Promise<void> {
    if (keyOf(a) === keyOf(b) || this.asked.has(question)) return;
    if (this.asked.size > MAX_STEPS || this.depth > MAX_DEPTH) return this.require(false);
    this.asked.add(question);
    this.depth++;
    // A class that only a type argument names need not exist at run time.
    await reduce().catch(ifUnanswered);
    this.depth--;
  }

  /** What is inferred from a type that is not known is not known either. */
  private doubt(a: Type, b: Type): void {
    const standIn = doubtOf(a) ?? doubtOf(b);
    for (const unknown of [a, b].flatMap(unknownsIn)) unknown.standIn ??= { ...STAND_IN, standIn };
  }

  private async belowVariable(from: Type, to: Type, lower: Type | undefined): Promise<void> {
    const above = variableOf(from)?.upper;
    if (above && variableOf(above) && (!lower || (await isFullSubtype(this.classes, above, to))))
      return this.subtype(above, to);
    return lower ? this.subtype(from, lower) : this.require(false);
  }

  private async belowClass(from: Type, given: ClassType, mayBeRaw: boolean): Promise<void> {
    const { classes } = this;
    if (!(await classes.isSubtype(from, given))) return this.require(false);
    const to = await classes.parameterized(given);
    if (to.args.every((arg) => arg.kind === 'wildcard' && !arg.bound)) return;
    const source = hasWildcards(from) && isProper(from) ? await captured(classes, from) : from;
    const view = await classes.asSupertype(source, to.descriptor);
    if (!view?.args.length) {
      this.isUnchecked ||= mayBeRaw;
      return this.require(mayBeRaw);
    }
    for (const [position, arg] of to.args.entries()) await this.contained(view.args[position] ?? arg, arg);
    if (view.outer && to.outer) await this.subtype(view.outer, to.outer);
  }

  /** JLS 4.5.1 */
  private async contained(given: Type, wanted: Type): Promise<void> {
    if (wanted.kind !== 'wildcard') return this.same(given, wanted);
    if (!wanted.bound) return;
    if (!wanted.isLower) return this.subtype(upperBound(given), wanted.bound);
    if (given.kind !== 'wildcard') return this.subtype(wanted.bound, given);
    return given.isLower && given.bound ? this.subtype(wanted.bound, given.bound) : this.require(false);
  }

  protected async bind(unknown: Unknown, relation: Relation, type: Type): Promise<void> {
    const { bounds, captures } = unknown;
    if (type.kind === 'class' && type.standIn) {
      if (relation !== 'upper') unknown.standIn = type;
      return;
    }
    if (bounds[relation].some((known) => keyOf(known) === keyOf(type))) return;
    const before = { equal: [...bounds.equal], lower: [...bounds.lower], upper: [...bounds.upper] };
    bounds[relation].push(type);
    if (relation === 'equal' && isProper(type)) unknown.solution ??= applied(type);
    if (type.kind === 'unknown') await this.bind(type, MIRRORED[relation], unknown);
    if (captures && type.kind !== 'unknown') await this.bindCapture(captures, relation, type);

    for (const other of before.equal)
      await (relation === 'equal'
        ? this.same(type, other)
        : relation === 'upper'
          ? this.subtype(other, type, true)
          : this.subtype(type, other, true));
    if (relation !== 'lower') for (const lower of before.lower) await this.subtype(lower, type, true);
    if (relation !== 'upper') for (const upper of before.upper) await this.subtype(type, upper, true);
    else for (const upper of before.upper) await this.shareArguments(applied(upper), applied(type));
  }

  /** JLS 18.3.2 */
  private async bindCapture(wildcard: Wildcard, relation: Relation, type: Type): Promise<void> {
    if (relation === 'upper') return this.subtype(upperBound(wildcard), type);
    if (relation === 'lower' && wildcard.isLower && wildcard.bound) return this.subtype(type, wildcard.bound);
    this.require(typeof variableOf(type)?.name === 'number');
  }

  /** A type can have a generic supertype with one list of arguments only, and an array has hardly any. */
  private async shareArguments(a: Type, b: Type): Promise<void> {
    const [array, other] = a.kind === 'array' ? [a, b] : [b, a];
    if (array.kind === 'array' && other.kind === 'class') this.require(await this.classes.isSubtype(array, other));
    if (a.kind !== 'class' || b.kind !== 'class' || (isProper(a) && isProper(b))) return;
    const [mine, theirs] = await Promise.all([this.classes.supertypes(a), this.classes.supertypes(b)]);
    for (const { descriptor, args } of mine) {
      const others = theirs.find((each) => each.descriptor === descriptor)?.args ?? [];
      for (const [position, arg] of args.entries()) {
        const other = others[position];
        if (other && arg.kind !== 'wildcard' && other.kind !== 'wildcard') await this.same(arg, other);
      }
    }
  }
}
