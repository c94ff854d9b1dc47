// `return` and `yield` become a store and a jump to the end of their block.
import { NOTHING, read, sequence, store, type Expr, type Stmt } from '../tree';
import type { Type } from '../types';
import type { Exit } from './scope';

export function newExit(expected: Type | undefined): Exit {
  return { label: Symbol('exit'), expected: expected?.kind === 'void' ? undefined : expected, results: [] };
}

export function leave(exit: Exit, value: Expr | undefined, at: number): Stmt[] {
  const slot: Stmt[] = [];
  exit.results.push({ at, value, slot });
  return [
    { kind: 'block', body: slot },
    { kind: 'break', label: exit.label },
  ];
}

/** The block as an expression of `type`, to which `adapt` converts each result. */
export async function closeExit(
  exit: Exit,
  body: readonly Stmt[],
  type: Type,
  adapt: (value: Expr, at: number) => Expr | Promise<Expr>,
): Promise<Expr> {
  const result = { name: '', type };
  for (const { at, value, slot } of exit.results) {
    if (value)
      slot.push(
        type.kind === 'void' || value.type.kind === 'void'
          ? { kind: 'do', value }
          : store(result, await adapt(value, at)),
      );
  }
  return sequence([{ kind: 'block', label: exit.label, body }], type.kind === 'void' ? NOTHING : read(result));
}

/** A failure that the language itself raises. */
export function raise(className: string, message: string): Stmt {
  return { kind: 'raise', className, message };
}
