import type { Node, Statement } from '../syntax/ast';
import type { Expr, Label, Local, Stmt } from '../tree';
import type { ClassType, Type } from '../types';
import type { Classes } from '../classes';
import type { Enclosing, Environment } from './environment';
import type { Pending } from './pending';

/** The parts of the checker call each other through this. */
export interface Checker {
  prepare(node: Node, scope: Scope): Promise<Pending>;
  statements(nodes: readonly Statement[], scope: Scope): Promise<Stmt[]>;
}

/** Where `return` or `yield` sends a value. The statement is filled in once the values' target is known. */
export interface Exit {
  readonly label: Label;
  readonly results: { at: number; value: Pending | undefined; slot: Stmt[] }[];
}

interface Jumps {
  /** By statement label. The empty name is the innermost loop or switch. */
  readonly breaks: ReadonlyMap<string, Label>;
  readonly continues: ReadonlyMap<string, Label>;
  readonly returns?: Exit;
  readonly yields?: Exit;
}

/** What a scope is the start of. A `block` becomes bytecode too, but shares the variables around it. */
type Boundary = 'lambda' | 'block' | Enclosing;

export const NO_JUMPS: Jumps = { breaks: new Map(), continues: new Map() };

/** A declared class or type variable is kept among the variables, under a name that none of them can have. */
export function typeKey(name: string): string {
  return `class ${name}`;
}

/** What the evaluated code has declared at one point, and where it can jump from there. */
export class Scope {
  readonly locals = new Map<string, Local>();
  /** In a declared class, its direct supertypes. Their member classes are in scope. */
  readonly inherited: ClassType[] = [];

  constructor(
    readonly env: Environment,
    readonly checker: Checker,
    readonly jumps = NO_JUMPS,
    private readonly parent?: Scope,
    private readonly boundary?: Boundary,
  ) {}

  get classes(): Classes {
    return this.env.classes;
  }

  /** Whether the code here becomes bytecode. */
  get isCompiled(): boolean {
    return this.boundary !== undefined || (this.parent?.isCompiled ?? false);
  }

  /** The declared class whose body starts here. */
  get owner(): Enclosing | undefined {
    return typeof this.boundary === 'object' ? this.boundary : undefined;
  }

  /** This scope, then those around it. */
  get levels(): Scope[] {
    return [this, ...(this.parent?.levels ?? [])];
  }

  /** The declared classes around the code, then the class of the frame and those around that. */
  async enclosing(): Promise<Enclosing[]> {
    const all = [...this.levels.flatMap(({ owner }) => owner ?? []), ...(await this.env.enclosing())];
    const cut = all.findIndex(({ isStatic }) => isStatic);
    return all.map((each, at) =>
      cut >= 0 && at > cut ? { ...each, instance: () => Promise.resolve(undefined) } : each,
    );
  }

  inner(locals: readonly Local[] = [], jumps: Partial<Jumps> = {}): Scope {
    return new Scope(this.env, this.checker, { ...this.jumps, ...jumps }, this).add(locals);
  }

  withChecker(checker: Checker): Scope {
    return new Scope(this.env, checker, this.jumps, this);
  }

  lambda(parameters: readonly Local[], returns: Exit | undefined): Scope {
    return new Scope(this.env, this.checker, { ...NO_JUMPS, returns }, this, 'lambda').add(parameters);
  }

  compiledBlock(): Scope {
    return new Scope(this.env, this.checker, this.jumps, this, 'block');
  }

  classBody(owner: Enclosing): Scope {
    return new Scope(this.env, this.checker, NO_JUMPS, this, owner);
  }

  add(locals: readonly Local[] = []): this {
    for (const local of locals) this.locals.set(local.name, local);
    return this;
  }

  find(name: string): Local | undefined {
    return this.locals.get(name) ?? this.parent?.find(name);
  }

  /** Where a class of this name was declared, here or earlier in the console. */
  findType(name: string): (Local & { declares: Type }) | undefined {
    const local = this.find(typeKey(name)) ?? this.env.facts.consoleVariables.get(typeKey(name));
    return local?.declares ? (local as Local & { declares: Type }) : undefined;
  }

  names(): string[] {
    return [...this.locals.keys(), ...(this.parent?.names() ?? [])];
  }

  /** Whether a variable of this name would be one that a lambda or a class has only a copy of. */
  isCaptured(name: string): boolean {
    const isCopy = this.boundary !== undefined && this.boundary !== 'block';
    return !this.locals.has(name) && (isCopy || (this.parent?.isCaptured(name) ?? false));
  }

  prepare(node: Node): Promise<Pending> {
    return this.checker.prepare(node, this);
  }

  async check(node: Node, expected?: Type): Promise<Expr> {
    return (await this.prepare(node)).complete(expected);
  }
}
