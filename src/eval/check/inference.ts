// Infers a generic method's type arguments. It is simpler than JLS 18: what it cannot tell is left to the run-time type.
import type { Classes } from '../classes';
import type { Formal } from '../genericSignature';
import { boxed, isReferenceType, mentioned, substitute, upperBound, type Type } from '../types';

type Strength = 'exact' | 'lower' | 'hint';

export class Inference {
  private readonly bounds = new Map<string, Record<Strength, Type[]>>();

  constructor(
    private readonly classes: Classes,
    formals: readonly Formal[],
    explicit: readonly Type[] = [],
  ) {
    formals.forEach(({ name }, position) =>
      this.bounds.set(name, { exact: explicit.slice(position, position + 1), lower: [], hint: [] }),
    );
  }

  /** Learns from a value of type `actual` going where `formal` is declared. */
  async constrain(formal: Type, actual: Type, strength: Strength = 'lower'): Promise<void> {
    if (!this.mentionsVariable(formal)) return;
    if (formal.kind === 'wildcard')
      return this.constrain(
        mentioned(formal),
        formal.isLower || strength === 'hint' ? mentioned(actual) : actual,
        formal.isLower || strength === 'hint' ? 'hint' : 'lower',
      );
    if (actual.kind === 'wildcard')
      return actual.bound && (!actual.isLower || strength === 'hint')
        ? this.constrain(formal, actual.bound, strength)
        : undefined;
    if (formal.kind === 'variable') {
      if (!['null', 'void', 'dynamic'].includes(actual.kind))
        this.bounds.get(formal.name)?.[strength].push(boxed(actual));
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
    const solved = new Map<string, Type>();
    for (const [name, bounds] of this.bounds) {
      const strength = strengths.find((each) => bounds[each].length > 0);
      if (strength)
        solved.set(
          name,
          strength === 'lower'
            ? await this.classes.commonSupertype(bounds.lower.map(upperBound))
            : (bounds[strength][0] as Type),
        );
    }
    return substitute(type, solved);
  }

  mentionsVariable(type: Type): boolean {
    switch (type.kind) {
      case 'variable':
        return this.bounds.has(type.name);
      case 'array':
        return this.mentionsVariable(type.element);
      case 'class':
        return type.args.some((arg) => this.mentionsVariable(arg));
      case 'wildcard':
        return type.bound !== undefined && this.mentionsVariable(type.bound);
      default:
        return false;
    }
  }
}
