// Finds the type arguments of generic calls that are nested in each other, together (JLS 18.4, 18.5.2).
import { mapInOrder } from '../../../util/async';
import type { Classes } from '../../classes';
import {
  erasure,
  isObjectType,
  keyOf,
  mapType,
  OBJECT_TYPE,
  STAND_IN,
  substitute,
  unboxedTag,
  variableOf,
  type ClassType,
  type Type,
  type Unknown,
  type Wildcard,
} from '../../types';
import { applied, Bounds, isFullSubtype, isProper, unknownsIn } from './bounds';
import { captured, capturedWildcard, hasWildcards } from './capture';
import { commonSubtype, commonSupertype } from './commonSupertype';

/** A lambda whose body cannot be checked before its `inputs` are known. It then tells about its `outputs`. */
interface Waiting {
  readonly inputs: readonly Type[];
  readonly outputs: readonly Type[];
  go(): Promise<void>;
}

export class Inference extends Bounds {
  private readonly waiting: Waiting[] = [];

  /** A trial only asks whether a method applies, and leaves out the lambdas that have no say in that. */
  constructor(
    classes: Classes,
    readonly isTrial = false,
  ) {
    super(classes);
  }

  async when(lambda: Waiting): Promise<void> {
    if (this.isTrial) return;
    if (lambda.inputs.every(isProper)) return lambda.go();
    this.waiting.push(lambda);
  }

  /** The result of a generic method goes where `target` is declared (JLS 18.5.2.1). */
  async result(declared: Type, target: Type, isStrict: boolean): Promise<void> {
    const [type, to] = [applied(declared), applied(target)];
    if (type.kind === 'unknown' && (await this.cannotWait(type, to))) await this.resolve([type]);
    return this.compatible(await this.captureOf(applied(type)), to, isStrict);
  }

  async solve(): Promise<void> {
    for (let next; (next = this.nextLambda());) {
      this.waiting.splice(this.waiting.indexOf(next), 1);
      await this.resolve(next.inputs);
      await next.go();
    }
    await this.resolve(this.unknowns);
  }

  async resolve(types: readonly Type[]): Promise<void> {
    for (let open; (open = types.flatMap(unknownsIn)).length > 0;) {
      // Those that depend on no others but each other.
      const groups = dependencies(open).map((unknown) => dependencies([unknown]));
      const group = groups.reduce((least, each) => (each.length < least.length ? each : least));
      for (const [unknown, solution] of await this.candidates(group)) {
        if (!unknown.solution) await this.bind(unknown, 'equal', solution);
        unknown.solution ??= solution;
        if (solution.kind === 'class' && solution.standIn) await this.passOn(unknown, solution);
      }
    }
  }

  /** Solutions for some of the group, from the best kind of bound that any of them has. */
  private async candidates(group: readonly Unknown[]): Promise<(readonly [Unknown, Type])[]> {
    const { classes } = this;
    const proper = (types: readonly Type[]): Type[] => types.filter(isProper).map(applied);
    const below = (types: readonly Type[]): Promise<Type> =>
      commonSubtype(classes, types, (from, to) => isFullSubtype(classes, from, to));
    const ways: ((unknown: Unknown) => Promise<Type> | Type | false | undefined)[] = [
      ({ bounds }) => proper(bounds.equal)[0],
      ({ captures }) => captures && isProper(captures) && capturedWildcard(applied(captures) as Wildcard),
      ({ standIn, bounds }) =>
        standIn &&
        below([standIn, ...proper(bounds.upper)].map((type) => (type === standIn ? erasure(type) : type))).then(
          (bound) => (bound.kind === 'class' && !variableOf(bound) ? { ...bound, standIn: standIn.standIn } : bound),
        ),
      ({ bounds, captures }) =>
        !captures && proper(bounds.lower).length > 0 && commonSupertype(classes, proper(bounds.lower)),
      ({ bounds, captures }) => !captures && proper(bounds.upper).length > 0 && below(proper(bounds.upper)),
      // Each waits for another, as in `T extends Comparable<T>`.
      ({ bounds }) => bounds.upper.some(isClass) && below(bounds.upper.map(applied).filter(isClass).map(loosened)),
      ({ bounds, captures }) => !captures && bounds.equal.every(({ kind }) => kind === 'unknown') && OBJECT_TYPE,
      () => OBJECT_TYPE,
    ];
    for (const way of ways) {
      const found = await mapInOrder(group, async (unknown) => [unknown, await way(unknown)] as const);
      const solved = found.flatMap(([unknown, solution]) => (solution ? [[unknown, solution] as const] : []));
      if (solved.length > 0) return solved;
    }
    return [];
  }

  private async passOn({ bounds }: Unknown, standIn: ClassType): Promise<void> {
    for (const above of [...bounds.equal, ...bounds.upper]) await this.subtype(standIn, above);
  }

  /** The first whose inputs no other can tell about. */
  private nextLambda(): Waiting | undefined {
    const isFree = (lambda: Waiting): boolean => {
      const needed = dependencies(lambda.inputs.flatMap(unknownsIn));
      return this.waiting.every(
        (other) => other === lambda || !other.outputs.flatMap(unknownsIn).some((each) => needed.includes(each)),
      );
    };
    const { waiting } = this;
    return waiting.find(({ inputs }) => inputs.every(isProper)) ?? waiting.find(isFree) ?? waiting[0];
  }

  /** Whether the result must be unboxed or captured on its way, which needs its type. */
  private async cannotWait({ bounds }: Unknown, target: Type): Promise<boolean> {
    const below = [...bounds.equal, ...bounds.lower].map(applied);
    if (target.kind === 'primitive') return [...below, ...bounds.upper].some((type) => unboxedTag(applied(type)));
    if (!hasWildcards(target) && (below.some(hasWildcards) || (await this.differInArguments(bounds.lower))))
      return true;
    if (target.kind !== 'class' || target.args.length === 0) return false;
    const views = await mapInOrder(below, (type) => this.classes.asSupertype(type, target.descriptor));
    return views.some((view) => view?.args.length === 0);
  }

  private async differInArguments(given: readonly Type[]): Promise<boolean> {
    const types = given.filter(isProper).map(applied).filter(isClass);
    if (types.length < 2) return false;
    const all = (await mapInOrder(types, (type) => this.classes.supertypes(type))).flat();
    const generic = all.filter(({ args }) => args.length > 0);
    return generic.some((a) => generic.some((b) => a.descriptor === b.descriptor && keyOf(a) !== keyOf(b)));
  }

  private async captureOf(type: Type): Promise<Type> {
    if (!hasWildcards(type)) return type;
    if (isProper(type)) return captured(this.classes, type);
    const args = await mapInOrder(type.args, async (arg) => {
      if (arg.kind !== 'wildcard') return arg;
      return isProper(arg) ? capturedWildcard(arg) : Promise.resolve(this.newUnknown(arg));
    });
    return { ...type, args };
  }
}

function isClass(type: Type): type is ClassType {
  return applied(type).kind === 'class';
}

function loosened(type: Type): Type {
  return mapType(type, (part) => (part.kind === 'unknown' ? STAND_IN : undefined));
}

/** These, the unknowns in their bounds, and so on. */
function dependencies(start: readonly Unknown[]): Unknown[] {
  const found = new Set(start);
  for (const { bounds, captures } of found)
    for (const type of [...bounds.equal, ...bounds.lower, ...bounds.upper, ...(captures ? [captures] : [])])
      for (const unknown of unknownsIn(type)) found.add(unknown);
  return [...found];
}

/** Fills in the type arguments that a supertype reveals: a `TreeSet<?>` that is a `Set<String>` is a `TreeSet<String>`. */
export async function withArgumentsFrom(classes: Classes, type: Type, supertype: Type): Promise<Type> {
  if (type.kind !== 'class' || type.args.length > 0 || supertype.kind !== 'class' || isObjectType(supertype))
    return type;
  const [formals, known] = await Promise.all([classes.formals(type), classes.parameterized(supertype)]);
  if (formals.length === 0 || known.args.length === 0) return type;
  const inference = new Inference(classes);
  const bindings = await inference.unknownsFor(formals);
  const generic = { ...type, implied: undefined, args: formals.map(({ name }): Type => ({ kind: 'variable', name })) };
  const view = await classes.asSupertype(substitute(generic, bindings), known.descriptor);
  const { args } = await captured(classes, known);
  for (const [position, arg] of (view?.args ?? []).entries()) await inference.same(arg, args[position] ?? arg);
  for (const unknown of bindings.values()) if (unknown.kind === 'unknown') unknown.standIn ??= STAND_IN;
  await inference.solve();
  return applied(substitute(generic, bindings));
}
