// Infers a generic method's type arguments. It is simpler than JLS 18: what it cannot tell is left to the run-time type.
import type { Classes } from '../../classes';
import type { Formal } from '../../genericSignature';
import {
  boxed,
  isReferenceType,
  isUnknown,
  mentioned,
  merged,
  OBJECT_TYPE,
  substitute,
  upperBound,
  type Type,
} from '../../types';
import { commonSupertype } from './commonSupertype';

type Strength = 'exact' | 'lower' | 'hint';

export class Inference {
  private readonly bounds = new Map<string, Record<Strength, Type[]>>();

  constructor(
    private readonly classes: Classes,
    private readonly formals: readonly Formal[],
  ) {
    for (const { name } of formals) this.bounds.set(name, { exact: [], lower: [], hint: [] });
  }

  /** Learns from a value of type `actual` going where `formal` is declared. */
  async constrain(formal: Type, actual: Type, strength: Strength = 'lower'): Promise<void> {
    if (!this.mentionsVariable(formal)) return;
    if (formal.kind === 'wildcard') {
      const isHint = formal.isLower || strength === 'hint';
      return this.constrain(mentioned(formal), isHint ? mentioned(actual) : actual, isHint ? 'hint' : 'lower');
    }
    if (actual.kind === 'wildcard')
      return actual.bound && (!actual.isLower || strength === 'hint')
        ? this.constrain(formal, actual.bound, strength)
        : undefined;
    if (formal.kind === 'variable') {
      if (actual.kind !== 'null' && actual.kind !== 'void')
        this.bounds.get(formal.name)?.[strength].push(actual.kind === 'dynamic' ? OBJECT_TYPE : boxed(actual));
    } else if (formal.kind === 'array') {
      if (actual.kind === 'array' && isReferenceType(actual.element))
        await this.constrain(formal.element, actual.element, strength);
    } else if (formal.kind === 'class') {
      const view = await this.classes.asSupertype(boxed(actual), formal.descriptor);
      for (const [position, arg] of (view?.args ?? []).entries())
        await this.constrain(formal.args[position] ?? arg, arg, strength === 'hint' ? 'hint' : 'exact');
    }
  }

  /** Learns from where the method's result goes. */
  async expect(returns: Type, expected: Type): Promise<void> {
    if (!this.mentionsVariable(returns)) return;
    const view =
      returns.kind === 'class' && expected.kind === 'class'
        ? await this.classes.asSupertype(returns, expected.descriptor)
        : returns;
    if (view) await this.constrain(view, expected, 'hint');
  }

  /** The type with what is known so far put in. The rest is unknown. */
  async apply(type: Type, strengths: readonly Strength[] = ['exact', 'lower', 'hint']): Promise<Type> {
    if (!this.mentionsVariable(type)) return substitute(type, new Map());
    // In `C extends Collection<T>`, each of the two variables tells something about the other.
    const dependent = this.formals.filter(({ name, bound }) => this.mentionsVariable(bound, name));
    let solved = await this.solve(strengths);
    for (const { name, bound } of dependent) {
      const own = solved.get(name);
      if (!own) continue;
      await this.constrain(bound, own, 'hint');
      solved = await this.solve(strengths);
    }
    for (const { name, bound } of dependent) {
      const own = solved.get(name);
      if (own) solved.set(name, await withArgumentsFrom(this.classes, own, substitute(bound, solved)));
    }
    return substitute(type, solved);
  }

  private async solve(strengths: readonly Strength[]): Promise<Map<string, Type>> {
    const solved = new Map<string, Type>();
    for (const [name, bounds] of this.bounds) {
      const strength = strengths.find((each) => bounds[each].length > 0);
      if (!strength) continue;
      // A generic call among the arguments is heard twice, and knows more the second time.
      const accounts = strength === 'lower' ? [await commonSupertype(this.classes, bounds.lower.map(upperBound))] : [];
      solved.set(name, [...accounts, ...bounds[strength], ...bounds.hint].reduce(merged));
    }
    return solved;
  }

  mentionsVariable(type: Type, except?: string): boolean {
    switch (type.kind) {
      case 'variable':
        return type.name !== except && this.bounds.has(type.name);
      case 'array':
        return this.mentionsVariable(type.element, except);
      case 'class':
        return [...type.args, type.outer].some((part) => part && this.mentionsVariable(part, except));
      case 'wildcard':
        return type.bound !== undefined && this.mentionsVariable(type.bound, except);
      default:
        return false;
    }
  }
}

/** Fills in the type arguments that a supertype reveals: a `TreeSet<?>` that is a `Set<String>` is a `TreeSet<String>`. */
export async function withArgumentsFrom(classes: Classes, type: Type, supertype: Type): Promise<Type> {
  const isComplete = type.kind !== 'class' || (type.args.length > 0 && !type.args.some(isUnknown));
  if (isComplete || supertype.kind !== 'class' || supertype.args.length === 0) return type;
  const formals = (await classes.formals(type)).map(({ name }) => ({ name, bound: OBJECT_TYPE }));
  const generic: Type = { ...type, args: formals.map(({ name }) => ({ kind: 'variable', name })) };
  const inference = new Inference(classes, formals);
  await inference.expect(generic, supertype);
  const inferred = await inference.apply(generic);
  return type.args.length === 0 ? inferred : merged(type, inferred);
}
