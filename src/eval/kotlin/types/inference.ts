// Subtyping, and the type arguments that follow from it.
import { widens } from '../../../java/primitives';
import type { Library } from '../declarations/library';
import { readOnlyName, tagOf } from './builtins';
import { commonSupertype, literalFits } from './commonSupertype';
import {
  ANY,
  FREE,
  keyOf,
  mapType,
  NOTHING,
  notNull,
  partsOf,
  settled,
  someType,
  substitute,
  UNKNOWN,
  type Bindings,
  type KClassType,
  type KType,
  type TypeParameter,
} from './types';

/** What a call gets away with. A debugger cannot see every smart cast, so `nulls` lets a `T?` pass for a `T`. */
export type Leniency = 'none' | 'nulls' | 'numbers';

interface Bounds {
  readonly lower: readonly KType[];
  readonly upper: readonly KType[];
  /** Kept apart, since their type may follow from the others. */
  readonly literals: readonly KClassType[];
  readonly solution?: KType;
}

/** `T : Comparable<T>` and its kin can nest without end. */
const MAX_DEPTH = 24;

export class Inference {
  /** A type that is not known was taken to be the one that is needed. */
  isDoubtful = false;
  /** A type argument rests on nothing, or only on how a number was written. */
  isOpen = false;
  /** How many written numbers have become other than Int. */
  conversions = 0;
  private bounds: Bounds[] = [];
  private depth = 0;

  constructor(
    private readonly library: Library,
    private readonly leniency: Leniency = 'none',
  ) {}

  copy(): Inference {
    return Object.assign(new Inference(this.library), this, { bounds: [...this.bounds] });
  }

  /** Gives each parameter a variable, or the argument that was written for it. */
  async open(parameters: readonly TypeParameter[], written: readonly KType[]): Promise<Bindings> {
    const bindings = new Map(
      parameters.map(({ name }, at): [string, KType] => [
        name,
        written[at] ?? { kind: 'variable', id: this.bounds.push({ lower: [], upper: [], literals: [] }) - 1 },
      ]),
    );
    for (const { name, bounds } of parameters)
      for (const bound of bounds) await this.subtype(bindings.get(name) ?? UNKNOWN, substitute(bound, bindings));
    return bindings;
  }

  /** Adds it only if it can hold. */
  async prefer(sub: KType, sup: KType): Promise<boolean> {
    const trial = this.copy();
    const holds = await trial.subtype(sub, sup);
    if (holds) this.bounds = trial.bounds;
    return holds;
  }

  async subtype(sub: KType, sup: KType): Promise<boolean> {
    if (this.depth >= MAX_DEPTH) return true;
    this.depth++;
    try {
      return await this.relate(sub, sup);
    } finally {
      this.depth--;
    }
  }

  private async relate(sub: KType, sup: KType): Promise<boolean> {
    if (sup.kind === 'unknown' && sub.kind === 'class') sup.given?.push(sub);
    if ([sub, sup].some((each) => each.kind === 'unknown' && each.isFree)) return true;
    if (sub.kind === 'variable' && sup.kind === 'variable' && sub.id === sup.id) return true;
    if (sup.kind === 'variable' || sub.kind === 'variable') {
      const below = sup.kind !== 'variable' || (await this.addLower(sup.id, sup.isNullable ? notNull(sub) : sub));
      const takesNull = sup.kind !== 'class' || !sub.isNullable || this.takesNull(sup);
      return below && takesNull && (sub.kind !== 'variable' || this.addUpper(sub.id, sup));
    }
    if (sup.kind === 'unknown') return ((this.isDoubtful ||= sub.kind === 'class' && sub.literal !== undefined), true);
    if (sub.kind === 'unknown') return ((this.isDoubtful ||= !(sup.kind === 'class' && sup.name === ANY.name)), true);
    if (sub.isNullable && !this.takesNull(sup)) return false;
    if (sub.kind === 'class' && sub.name === NOTHING.name) return true;
    if (sup.kind === 'parameter') return sub.kind === 'parameter' && sub.name === sup.name;
    if (sub.kind === 'parameter') return sup.name === ANY.name;
    for (const part of partsOf(sup)) if (!(await this.classSubtype(sub, part))) return false;
    return true;
  }

  private takesNull({ isNullable, isPlatform }: KType): boolean {
    return Boolean(isNullable) || Boolean(isPlatform) || this.leniency !== 'none';
  }

  private async classSubtype(sub: KClassType, sup: KClassType): Promise<boolean> {
    // An empty collection was looked at for the type of its elements, and any will do.
    if (sup.name === ANY.name || (sup.name === NOTHING.name && sup.isPlatform)) return true;
    if (sub.name !== sup.name && literalFits(sub, sup)) return (this.conversions++, true);
    const [from, to] = [tagOf(sub), tagOf(sup)];
    if (from && to) return from === to || (this.leniency === 'numbers' && widens(from, to));
    const view =
      sub.name === sup.name
        ? sub
        : await this.library.asSupertype(sub, sup.isPlatform ? readOnlyName(sup.name) : sup.name);
    if (!view || sup.args.length === 0) return view !== undefined;
    const { typeParameters } = await this.library.factsOf(view);
    for (const [at, wanted] of sup.args.entries()) {
      const given = view.args[at] ?? UNKNOWN;
      const variance = wanted.projection ?? typeParameters[at]?.variance;
      // What a class file says of a type argument may be only a bound of it.
      const isLoose = [sub, sup, given].some((each) => each.isPlatform) || given.projection === 'out';
      const [a, b] = [given, wanted].map((each) => ({ ...each, projection: undefined })) as [KType, KType];
      if (variance !== 'in' && !(await this.subtype(a, b))) return false;
      if (variance === 'out') continue;
      if (isLoose && !variance) await this.prefer(b, a);
      else if (!(await this.subtype(b, a))) return false;
    }
    return true;
  }

  private of(id: number): Bounds {
    return this.bounds[id] as Bounds;
  }

  private async addLower(id: number, type: KType): Promise<boolean> {
    const { lower, upper, literals, solution } = this.of(id);
    if (solution) return this.subtype(type, solution);
    if (type.kind === 'class' && type.literal !== undefined) {
      this.bounds[id] = { lower, upper, literals: [...literals, type] };
      return this.mayHold([type], upper);
    }
    if (lower.some((each) => keyOf(each) === keyOf(type))) return true;
    this.bounds[id] = { lower: [...lower, type], upper, literals };
    for (const each of type.kind === 'unknown' ? [] : upper) if (!(await this.subtype(type, each))) return false;
    return true;
  }

  private async addUpper(id: number, type: KType): Promise<boolean> {
    const { lower, upper, literals, solution } = this.of(id);
    if (solution) return solution.kind === 'unknown' || this.subtype(solution, type);
    if (upper.some((each) => keyOf(each) === keyOf(type))) return true;
    this.bounds[id] = { lower, upper: [...upper, type], literals };
    for (const each of lower) if (each.kind !== 'unknown' && !(await this.subtype(each, type))) return false;
    return this.mayHold(literals, [type]);
  }

  /** It adds nothing, since a written number may yet take another type. */
  private async mayHold(literals: readonly KClassType[], upper: readonly KType[]): Promise<boolean> {
    const proper = upper.filter((bound) => !someType(bound, ({ kind }) => kind === 'variable'));
    for (const literal of literals)
      for (const bound of proper) if (!(await this.copy().subtype(literal, bound))) return false;
    return true;
  }

  /** Settles the variables in the type. Undefined if their bounds cannot be met. */
  async fix(type: KType): Promise<KType | undefined> {
    const ids: number[] = [];
    someType(type, (part) => part.kind === 'variable' && ids.push(part.id) < 0);
    for (const id of ids) if (!(await this.solve(id, []))) return undefined;
    return this.known(type);
  }

  /** The type as far as it can be told now, which settles nothing. */
  async guess(type: KType): Promise<KType> {
    const trial = this.copy();
    const solved = await trial.fix(type);
    const isFree = (part: KType): boolean => part.kind === 'variable' && (!solved || trial.rested.has(part.id));
    return trial.known(mapType(type, (part) => (isFree(part) ? FREE : undefined)));
  }

  /** The variables whose solution is a last resort. */
  private rested: ReadonlySet<number> = new Set();

  private known(type: KType): KType {
    return mapType(type, (part) => (part.kind === 'variable' ? (this.of(part.id).solution ?? FREE) : undefined));
  }

  private async solve(id: number, waiting: readonly number[]): Promise<boolean> {
    if (this.of(id).solution || waiting.includes(id)) return true;
    const isProper = (type: KType): boolean =>
      !someType(type, (part) => part.kind === 'variable' && !this.of(part.id).solution);
    for (const bound of this.of(id).lower) {
      const inner: number[] = [];
      someType(bound, (part) => part.kind === 'variable' && inner.push(part.id) < 0);
      for (const other of inner)
        if (this.hasEvidence(other) && !(await this.solve(other, [...waiting, id]))) return false;
    }
    const { lower, upper, literals } = this.of(id);
    const [below, above] = [lower, upper].map((all) => all.filter(isProper).map((each) => this.known(each))) as [
      KType[],
      KType[],
    ];
    const numbers = literals.map((each) => [...below, ...above].find((other) => literalFits(each, other)) ?? each);
    const wanted = above.find((each) => each.kind === 'class' && each.name !== ANY.name);
    const common =
      below.length + numbers.length > 0 ? await commonSupertype(this.library, [...below, ...numbers]) : undefined;
    const isBottom = common?.kind === 'class' && common.name === NOTHING.name && !common.isPlatform;
    const found =
      isBottom && wanted
        ? { ...wanted, isNullable: common.isNullable }
        : (common ?? wanted ?? above.find(({ kind }) => kind === 'unknown'));
    const solution = settled(found ?? UNKNOWN);
    if (!found || (isBottom && !wanted) || (common?.kind === 'class' && common.literal !== undefined)) {
      this.isOpen = true;
      this.rested = new Set([...this.rested, id]);
    }
    this.bounds[id] = { lower, upper, literals, solution };
    if (solution.kind === 'unknown') return ((this.isDoubtful ||= literals.length > 0), true);
    for (const each of [...literals, ...lower.filter((bound) => !isProper(bound))])
      if (!(await this.subtype(each, solution))) return false;
    for (const each of upper) if (!(await this.subtype(solution, each))) return false;
    return true;
  }

  private hasEvidence(id: number): boolean {
    const { lower, literals } = this.of(id);
    return literals.length > 0 || lower.some(({ kind }) => kind !== 'variable');
  }
}

export function isSubtype(library: Library, sub: KType, sup: KType, leniency: Leniency = 'nulls'): Promise<boolean> {
  return new Inference(library, leniency).subtype(sub, sup);
}
