import type { Node, Statement } from '../syntax/ast';
import type { Expr, Label, Local, Stmt } from '../tree';
import type { Type } from '../types';
import type { Classes } from '../classes';
import type { Environment } from './environment';

/** An expression whose type arguments, or whole meaning, depend on where its value goes. */
export interface Pending {
  readonly at: number;
  /** As far as it is known yet. Undefined for a lambda or method reference. */
  readonly type: Type | undefined;
  readonly node?: Node;
  complete(expected: Type | undefined): Promise<Expr>;
}

/** The parts of the checker call each other through this. */
export interface Checker {
  prepare(node: Node, scope: Scope): Promise<Pending>;
  statements(nodes: readonly Statement[], scope: Scope): Promise<Stmt[]>;
}

/** Where `return` or `yield` sends a value. The statement is filled in once all the values' types are known. */
export interface Exit {
  readonly label: Label;
  readonly expected: Type | undefined;
  readonly results: { at: number; value: Expr | undefined; slot: Stmt[] }[];
}

interface Jumps {
  /** By statement label. The empty name is the innermost loop or switch. */
  readonly breaks: ReadonlyMap<string, Label>;
  readonly continues: ReadonlyMap<string, Label>;
  readonly returns?: Exit;
  readonly yields?: Exit;
}

export const NO_JUMPS: Jumps = { breaks: new Map(), continues: new Map() };

/** The variables that the evaluated code has declared at one point, and where it can jump from there. */
export class Scope {
  readonly locals = new Map<string, Local>();

  constructor(
    readonly env: Environment,
    readonly checker: Checker,
    readonly jumps = NO_JUMPS,
    private readonly parent?: Scope,
    private readonly isLambda = false,
  ) {}

  get classes(): Classes {
    return this.env.classes;
  }

  /** Whether the code here becomes bytecode. */
  get isCompiled(): boolean {
    return this.isLambda || (this.parent?.isCompiled ?? false);
  }

  inner(locals: readonly Local[] = [], jumps: Partial<Jumps> = {}): Scope {
    return new Scope(this.env, this.checker, { ...this.jumps, ...jumps }, this).add(locals);
  }

  withChecker(checker: Checker): Scope {
    return new Scope(this.env, checker, this.jumps, this);
  }

  lambda(parameters: readonly Local[], returns: Exit | undefined): Scope {
    return new Scope(this.env, this.checker, { ...NO_JUMPS, returns }, this, true).add(parameters);
  }

  add(locals: readonly Local[] = []): this {
    for (const local of locals) this.locals.set(local.name, local);
    return this;
  }

  find(name: string): Local | undefined {
    return this.locals.get(name) ?? this.parent?.find(name);
  }

  names(): string[] {
    return [...this.locals.keys(), ...(this.parent?.names() ?? [])];
  }

  /** Whether a variable of this name would be one that a lambda has only a copy of. */
  isCaptured(name: string): boolean {
    return !this.locals.has(name) && (this.isLambda || (this.parent?.isCaptured(name) ?? false));
  }

  prepare(node: Node): Promise<Pending> {
    return this.checker.prepare(node, this);
  }

  async check(node: Node, expected?: Type): Promise<Expr> {
    return (await this.prepare(node)).complete(expected);
  }
}

export function settled(value: Expr, at: number): Pending {
  return { at, type: value.type, complete: () => Promise.resolve(value) };
}
