import type { Primitive } from '../../../java/primitives';

export interface TypeNode {
  readonly at: number;
  /** A dotted name, `*`, or `->` for a function type, whose arguments are its receiver, parameters and result. */
  readonly name: string;
  readonly args: readonly TypeNode[];
  readonly isNullable?: boolean;
  readonly projection?: 'in' | 'out';
  readonly hasReceiver?: boolean;
}

export interface ArgumentNode {
  readonly value: Node;
  readonly name?: string;
  readonly isSpread?: boolean;
  /** A lambda after the parentheses, which goes to the last parameter. */
  readonly isTrailing?: boolean;
}

/** What a declaration, a loop or a lambda gives names to: one value, or its components. */
export interface Binding {
  readonly at: number;
  readonly name: string;
  readonly type?: TypeNode;
  readonly components?: readonly Binding[];
}

export interface WhenBranch {
  /** They test the subject, which they name `SUBJECT`. Empty for `else`. */
  readonly conditions: readonly Node[];
  readonly guard?: Node;
  readonly body: Node;
}

/** No name that the user can write has a dot. */
export const SUBJECT = '.subject';

export type Node = { readonly at: number } & Readonly<
  | { kind: 'literal'; value: Primitive | null; isUnsigned?: boolean }
  | { kind: 'template'; parts: readonly (string | Node)[] }
  | { kind: 'name'; name: string }
  | { kind: 'this'; label?: string }
  | { kind: 'super' }
  | { kind: 'member'; target: Node; name: string; isSafe?: boolean }
  | { kind: 'call'; callee: Node; typeArguments: readonly TypeNode[]; args: readonly ArgumentNode[] }
  | { kind: 'index'; target: Node; indices: readonly Node[] }
  | { kind: 'reference'; target?: Node; name: string }
  | { kind: 'unary'; operator: string; operand: Node }
  | { kind: 'notNull'; operand: Node }
  | { kind: 'increment'; operator: 'inc' | 'dec'; target: Node; isPrefix: boolean }
  | { kind: 'binary'; operator: string; left: Node; right: Node }
  | { kind: 'is'; operand: Node; type: TypeNode; isNegated: boolean }
  | { kind: 'as'; operand: Node; type: TypeNode; isSafe: boolean }
  | { kind: 'if'; test: Node; then: Node; otherwise?: Node }
  | { kind: 'when'; subject?: Node; variable?: Binding; branches: readonly WhenBranch[] }
  | { kind: 'try'; body: Node; catches: readonly { caught: Binding; body: Node }[]; cleanUp?: Node }
  /** With no `parameters`, it has `it` or none. With `isFunction`, it was written with `fun`. */
  | {
      kind: 'lambda';
      label?: string;
      parameters?: readonly Binding[];
      body: readonly Node[];
      isFunction?: boolean;
      returns?: TypeNode;
    }
  | { kind: 'throw'; value: Node }
  | { kind: 'return'; label?: string; value?: Node }
  | { kind: 'break' | 'continue'; label?: string }
  | { kind: 'block'; body: readonly Node[] }
  /** `operator` is the `+` of `+=`. */
  | { kind: 'assign'; operator?: string; target: Node; value: Node }
  | { kind: 'declare'; binding: Binding; isVar: boolean; value?: Node }
  | { kind: 'for'; label?: string; binding: Binding; source: Node; body: Node }
  | { kind: 'while'; label?: string; test: Node; body: Node; testsLast: boolean }
>;

export type NodeOf<Kind extends Node['kind']> = Node & { kind: Kind };

export interface Script {
  readonly statements: readonly Node[];
  /** The names that are assigned somewhere. */
  readonly assigned: ReadonlySet<string>;
  /** Those of them that a lambda mentions, so that it needs the variable and not a copy. */
  readonly shared: ReadonlySet<string>;
}
