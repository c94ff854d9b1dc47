import type { Classes } from '../../classes';
import type { Datum, Expr, Label, Local } from '../../tree';
import type { Callable } from '../declarations/declarations';
import type { Library } from '../declarations/library';
import type { Node, Script } from '../syntax/ast';
import type { KType } from '../types/types';
import type { Facts, KValue } from '../values';

/** A `this` whose members need no qualifying. */
export interface Receiver {
  /** What follows the `@` of `this@…`. */
  readonly labels: readonly string[];
  readonly value: KValue;
}

/** A declaration with the objects that it would be used on. */
export interface Candidate {
  readonly callable: Callable;
  readonly dispatch?: KValue;
  readonly receiver?: KValue;
}

/** The place in the program at which the code is taken to be written. */
export interface Site {
  readonly library: Library;
  /** Set once a member has been left to the value's own class, which the compiler may not have accepted. */
  hasGuessed: boolean;
  check(node: Node, scope: Scope, expected: KType | undefined): Promise<KValue>;
  variable(name: string, scope: Scope): Promise<KValue | undefined>;
  variableNames(): Promise<string[]>;
  localFunctions(name: string, scope: Scope): Promise<readonly Candidate[]>;
  /** The innermost first. */
  receivers(scope: Scope): Promise<readonly Receiver[]>;
  /**
   * What needs no instance and no qualifying, the nearest first. With `extended`, the extensions of that type.
   * `isLastResort` asks for what only a search of class files finds.
   */
  topLevel(name: string, extended: KType | undefined, isLastResort: boolean): AsyncIterable<readonly Candidate[]>;
  inPackage(packageName: string, name: string): Promise<readonly Candidate[]>;
  /** For a name with no dots, or one that starts with its package. Type parameters are left open. */
  classNamed(name: string): Promise<KType | undefined>;
  nestedClass(owner: KType, name: string): Promise<KType | undefined>;
  /** Whether the code here may use the class's private members. */
  isInside(className: string): Promise<boolean>;
  /** Undefined unless this is a running frame of suspending code. */
  continuation(): Promise<Expr | undefined>;
  /** Reads a variable while the code is being checked. */
  peek(place: Expr): Promise<Datum>;
  /** The type with what the value adds to it. */
  observed(type: KType, value: Datum): Promise<KType>;
}

/** Where `return` sends a value. */
export interface Exit {
  /** Undefined for the code as a whole. */
  readonly name: string | undefined;
  /** It is that of an anonymous function, which a bare `return` leaves. */
  readonly isFunction?: boolean;
  readonly label: Label;
  readonly result: Local;
  readonly expected: KType | undefined;
  readonly returned: KValue[];
}

export interface Loop {
  readonly name: string | undefined;
  readonly break: Label;
  readonly continue: Label;
}

export interface State {
  readonly script: Pick<Script, 'assigned' | 'shared'>;
  /** The code becomes bytecode, so nothing in it can be bound late. */
  readonly isCompiled?: boolean;
  /** The code is about to run, and variables have the types of their values. */
  readonly isObserving?: boolean;
  /** It is the program's source at this offset, and is checked for its type alone. */
  readonly typingAt?: number;
  /** Sees each node before it is checked, and may end the check by throwing. */
  readonly spy?: (node: Node, scope: Scope) => Promise<void>;
  readonly facts: Facts;
  /** Those of the code's own lambdas, the innermost first. */
  readonly receivers: readonly Receiver[];
  readonly loops: readonly Loop[];
  readonly exit?: Exit;
  /** Set in a suspend lambda. */
  readonly continuation?: Expr;
}

/** What the evaluated code has declared and learnt at one point, and where it can jump from there. */
export class Scope {
  readonly variables = new Map<string, KValue>();

  constructor(
    readonly site: Site,
    public state: State,
    private readonly parent?: Scope,
  ) {}

  get library(): Library {
    return this.site.library;
  }

  get classes(): Classes {
    return this.library.classes;
  }

  inner(changes: Partial<State> = {}): Scope {
    return new Scope(this.site, { ...this.state, ...changes }, this);
  }

  knowing(facts: Facts | undefined): Scope {
    return this.inner().learn(facts);
  }

  learn(facts: Facts | undefined): this {
    if (facts) this.state = { ...this.state, facts: new Map([...this.state.facts, ...facts]) };
    return this;
  }

  /** A variable that the code has declared. `exists` tells that it has its value whenever a part is bound late. */
  find(name: string): { value: KValue; exists: boolean } | undefined {
    const value = this.variables.get(name);
    return value ? { value, exists: !this.state.isCompiled && !this.state.isObserving } : this.parent?.find(name);
  }

  names(): string[] {
    return [...this.variables.keys(), ...(this.parent?.names() ?? [])].filter((name) => !name.startsWith('.'));
  }

  async receivers(): Promise<Receiver[]> {
    const all = [...this.state.receivers, ...(await this.site.receivers(this))];
    return all.map((each) => ({ ...each, value: this.narrowed(each.value) }));
  }

  /** With its smart cast. */
  narrowed(value: KValue): KValue {
    const type = value.path === undefined ? undefined : this.state.facts.get(value.path);
    return type ? { ...value, type } : value;
  }

  check(node: Node, expected?: KType): Promise<KValue> {
    return this.site.check(node, this, expected);
  }
}
