// `return` and `yield` become a store and a jump to the end of their block.
import {
  isNullTest,
  NOTHING,
  read,
  saved,
  sequence,
  store,
  when,
  zero,
  type Expr,
  type Label,
  type Stmt,
} from '../../tree';
import type { Type } from '../../types';
import type { Pending } from '../pending';
import type { Exit } from '../scope';

export function newExit(): Exit {
  return { label: Symbol('exit'), results: [] };
}

export function leave(exit: Exit, value: Pending | undefined, at: number): Stmt[] {
  const slot: Stmt[] = [];
  exit.results.push({ at, value, slot });
  return [
    { kind: 'block', body: slot },
    { kind: 'break', label: exit.label },
  ];
}

export function resultsOf(exit: Exit): Pending[] {
  return exit.results.flatMap(({ value }) => value ?? []);
}

/**
 * The block as an expression of `type`. `values` are its results, converted to that. With none, its value is `otherwise`.
 * Closing it again, for another target, changes the expression that was given before.
 */
export function closeExit(
  exit: Exit,
  body: readonly Stmt[],
  type: Type,
  values: readonly Expr[],
  otherwise = zero(type),
): Expr {
  const result = { name: '', type };
  for (const [position, { slot }] of exit.results.filter(({ value }) => value).entries()) {
    const value = values[position] as Expr;
    slot[0] = type.kind === 'void' || value.type.kind === 'void' ? { kind: 'do', value } : store(result, value);
  }
  const block: Stmt = { kind: 'block', label: exit.label, body };
  return type.kind === 'void' ? sequence([block], NOTHING) : sequence([store(result, otherwise), block], read(result));
}

/** A failure that the language itself raises. */
export function raise(className: string, message: string): Stmt {
  return { kind: 'raise', className, message };
}

export function nonNull(value: Expr, message: string): Expr {
  const [save, kept] = saved(value);
  return sequence([save, when(isNullTest(kept), raise('java.lang.NullPointerException', message))], kept);
}

/** JLS 14.22. `targets` collects the blocks that a reachable `break` leaves. */
export function completesNormally(body: readonly Stmt[], targets = new Set<Label | undefined>()): boolean {
  const each = (...parts: (readonly Stmt[])[]): boolean[] => parts.map((part) => completesNormally(part, targets));
  return body.every((statement) => {
    switch (statement.kind) {
      case 'break':
        targets.add(statement.label);
        return false;
      case 'throw':
      case 'raise':
        return false;
      case 'loop':
        each(statement.body);
        return false;
      case 'compiled':
        return completesNormally(statement.body, targets);
      case 'block':
        return completesNormally(statement.body, targets) || targets.has(statement.label);
      case 'if':
        return each(statement.then, statement.otherwise).includes(true);
      case 'catch':
        return each(statement.body, statement.handler).includes(true);
      case 'finally':
        return !each(statement.body, statement.cleanUp).includes(false);
      default:
        return true;
    }
  });
}
