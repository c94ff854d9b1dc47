// Java as it was written. `at` is the offset that an error about the node points to, and `end` that of its last token.
import type { ArithmeticOperator, ComparisonOperator, UnaryOperator } from '../../java/arithmetic';
import type { Primitive } from '../../java/primitives';

export type BinaryOperator = ArithmeticOperator | ComparisonOperator | '&&' | '||';

export interface TypeNode {
  readonly kind: 'type';
  readonly at: number;
  /** A primitive, `var`, a dotted name, or `?` with its bound as the one argument. */
  readonly name: string;
  /** Empty for `<>`, and undefined if there are no brackets. */
  readonly args?: readonly TypeNode[];
  readonly dimensions: number;
  readonly isLowerBound?: boolean;
  /** The types after `&` in a cast. */
  readonly also?: readonly TypeNode[];
}

export interface Pattern {
  readonly type: TypeNode;
  readonly name?: string;
  readonly components?: readonly Pattern[];
}

export interface Case {
  readonly constants: readonly Node[];
  readonly patterns: readonly Pattern[];
  readonly guard?: Node;
  readonly isDefault: boolean;
  readonly isArrow: boolean;
  readonly body: readonly Statement[];
}

interface Switch {
  readonly kind: 'switch';
  readonly selector: Node;
  readonly cases: readonly Case[];
}

export type Node = { readonly at: number } & Readonly<
  | { kind: 'literal'; value: Primitive | string | null }
  | { kind: 'name'; name: string }
  | { kind: 'this' | 'super'; qualifier?: TypeNode }
  | { kind: 'select'; target: Node; name: string }
  | { kind: 'index'; target: Node; index: Node }
  | { kind: 'call'; target?: Node; name: string; typeArgs?: readonly TypeNode[]; args: readonly Node[] }
  | { kind: 'new'; outer?: Node; type: TypeNode; args: readonly Node[]; body?: ClassDeclaration }
  | { kind: 'constructorCall'; of: 'this' | 'super'; outer?: Node; args: readonly Node[] }
  | { kind: 'newArray'; type: TypeNode; sizes: readonly Node[] }
  | { kind: 'arrayOf'; type?: TypeNode; elements: readonly Node[] }
  | { kind: 'classLiteral'; type: TypeNode }
  | { kind: 'unary'; operator: UnaryOperator; operand: Node }
  | { kind: 'increment'; operator: '+' | '-'; isPrefix: boolean; operand: Node }
  | { kind: 'binary'; operator: BinaryOperator; left: Node; right: Node }
  | { kind: 'assign'; operator?: ArithmeticOperator; target: Node; value: Node }
  | { kind: 'conditional'; test: Node; then: Node; otherwise: Node; isParenthesized?: boolean }
  | { kind: 'cast'; type: TypeNode; operand: Node }
  | { kind: 'instanceOf'; operand: Node; pattern: Pattern }
  | {
      kind: 'lambda';
      parameters: readonly { name: string; type?: TypeNode }[];
      body: Node | readonly Statement[];
      end: number;
    }
  | { kind: 'methodReference'; target: Node | TypeNode; name: string; typeArgs?: readonly TypeNode[] }
  | Switch
>;

export interface Declarator {
  readonly at: number;
  readonly type: TypeNode;
  readonly name: string;
  readonly value?: Node;
  readonly isFinal: boolean;
}

export interface Parameter extends Declarator {
  /** Its type has the dimension that the dots add. */
  readonly isVariadic?: boolean;
}

export interface TypeParameter {
  readonly name: string;
  readonly bounds: readonly TypeNode[];
}

export interface ClassDeclaration {
  readonly at: number;
  readonly form: 'class' | 'interface' | 'enum' | 'record';
  /** Empty for an anonymous class. */
  readonly name: string;
  readonly modifiers: readonly string[];
  readonly formals: readonly TypeParameter[];
  readonly components: readonly Parameter[];
  readonly superclass?: TypeNode;
  readonly interfaces: readonly TypeNode[];
  readonly constants: readonly { at: number; name: string; args: readonly Node[]; body?: ClassDeclaration }[];
  readonly members: readonly Member[];
  readonly text: string;
}

export type Member = { readonly at: number; readonly modifiers: readonly string[] } & Readonly<
  | { kind: 'field'; variables: readonly Declarator[] }
  | { kind: 'initializer'; body: readonly Statement[]; end: number }
  | { kind: 'class'; declaration: ClassDeclaration }
  /** A constructor `returns` nothing, and the compact one of a record has no `parameters` either. */
  | {
      kind: 'method';
      name: string;
      formals: readonly TypeParameter[];
      parameters?: readonly Parameter[];
      returns?: TypeNode;
      body?: readonly Statement[];
      end: number;
    }
>;

export type Statement = { readonly at: number; readonly end?: number } & Readonly<
  | { kind: 'class'; declaration: ClassDeclaration }
  | { kind: 'expression'; value: Node }
  | { kind: 'declare'; variables: readonly Declarator[] }
  | { kind: 'block'; body: readonly Statement[] }
  | { kind: 'if'; test: Node; then: Statement; otherwise?: Statement }
  | {
      kind: 'loop';
      start: readonly Statement[];
      test?: Node;
      step: readonly Statement[];
      body: Statement;
      testsLast?: boolean;
    }
  | { kind: 'forEach'; variable: Declarator; source: Node; body: Statement }
  | { kind: 'labelled'; label: string; body: Statement }
  | { kind: 'break' | 'continue'; label?: string }
  | { kind: 'return' | 'yield'; value?: Node }
  | { kind: 'throw'; value: Node }
  | { kind: 'assert'; test: Node; message?: Node }
  | { kind: 'synchronized'; lock: Node; body: readonly Statement[] }
  | {
      kind: 'try';
      resources: readonly (Declarator | Node)[];
      body: Statement;
      catches: readonly { types: readonly TypeNode[]; name: string; body: Statement }[];
      cleanUp?: Statement;
    }
  | Switch
>;

export type NodeOf<Kind extends Node['kind']> = Node & { kind: Kind };
export type MemberOf<Kind extends Member['kind']> = Member & { kind: Kind };
export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };

/** `a.b.c` as text, if the node is no more than that. */
export function dottedName(node: Node): string | undefined {
  const names: string[] = [];
  let part = node;
  for (; part.kind === 'select'; part = part.target) names.unshift(part.name);
  return part.kind === 'name' ? [part.name, ...names].join('.') : undefined;
}
