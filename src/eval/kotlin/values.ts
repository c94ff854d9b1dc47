import { NOTHING, saved, sequence, type Expr, type Stmt } from '../tree';
import { UNIT, type KType } from './types/types';

/** What a condition has shown of variables and their properties, by path. */
export type Facts = ReadonlyMap<string, KType>;

/** A tree with its Kotlin type. A number may be primitive or boxed, as the tree's own type says. */
export interface KValue {
  readonly expr: Expr;
  readonly type: KType;
  /** It is of a value class, and the tree gives what that wraps. */
  readonly isUnboxed?: boolean;
  /** Its type arguments may come out differently once it is known where it goes. */
  readonly isOpen?: boolean;
  /** For a late-bound value, the type that it turned out to have when it was last evaluated. */
  readonly lateType?: () => KType | undefined;
  /** For smart casts: the text that names it, such as `order.payer`. */
  readonly path?: string;
  readonly whenTrue?: Facts;
  readonly whenFalse?: Facts;
  /** Set if it names a place. */
  readonly assign?: (value: KValue) => Promise<Expr>;
  /** Whether the source lets it be assigned. Undefined if that is not known. */
  readonly isVar?: boolean;
}

export function unit(...statements: Stmt[]): KValue {
  return { expr: statements.length > 0 ? sequence(statements, NOTHING) : NOTHING, type: UNIT };
}

export function after(statements: readonly Stmt[], value: KValue): KValue {
  return statements.length > 0
    ? { ...value, expr: sequence(statements, value.expr), assign: undefined, path: undefined }
    : value;
}

/** For a value that is needed twice, or later: what computes it, and what then reads it. */
export function kept(value: KValue): [Stmt[], KValue] {
  const { expr } = value;
  if (['constant', 'known', 'given'].includes(expr.kind)) return [[], value];
  if (expr.type.kind === 'void') return [[{ kind: 'do', value: expr }], { ...value, expr: NOTHING }];
  const [save, read] = saved(expr);
  return [[save], { ...value, expr: read }];
}
