// The typed tree. Names are resolved, conversions explicit and sugar gone, so that a back end has no Java rules to know.
// run/ interprets it over JDWP, and compile/ turns it into bytecode.
import type { ArithmeticOperator, ComparisonOperator, UnaryOperator } from '../java/arithmetic';
import { zeroOf, type Primitive } from '../java/primitives';
import type { Value } from '../jdwp/values';
import type { Frame } from '../vm/threads/frame';
import type { LocalVariable } from '../vm/types/methodMirror';
import type { FieldInfo, MethodInfo } from '../vm/types/typeMirror';
import { BOOLEAN, NULL_TYPE, primitive, STRING_TYPE, type ClassType, type Type } from './types';

/** A variable that the evaluated code declares, or a temporary. Told apart by identity. */
export interface Local {
  readonly name: string;
  readonly type: Type;
  /** Set for a final variable with a constant initializer. */
  readonly constant?: Expr;
  /** Set if the name is that of a class or a type variable. For a class, the value is the code of its members. */
  readonly declares?: Type;
}

/** A string that exists only in the debugger so far. A constant one is interned when it enters the target. */
interface Text {
  readonly tag: 'text';
  readonly value: string;
  readonly isConstant: boolean;
}

export type Datum = Value | Text;

/** How compiled code does a late-bound operation by reflection. Without one, only the interpreter can do it. */
export type LateBoundOperation =
  | { readonly kind: 'field' | 'assign' | 'call' | 'binary' | 'unary' | 'index'; readonly name: string }
  | { readonly kind: 'staticCall'; readonly name: string; readonly owner: ClassType }
  | { readonly kind: 'convert'; readonly isCast?: boolean };

interface Common {
  readonly type: Type;
  /** The pattern variables that are set when a condition is true, and when it is false. */
  readonly whenTrue?: readonly Local[];
  readonly whenFalse?: readonly Local[];
  /** The name of the field or variable that a constant was read from. */
  readonly constantOf?: string;
  /** That field or variable, if the debugger can assign it all the same. */
  readonly keptIn?: Expr;
}

export type Expr = Common &
  Readonly<
    | { kind: 'constant'; value: Primitive | string | null }
    | { kind: 'known'; value: Datum }
    | { kind: 'classObject'; of: Type }
    | { kind: 'local'; local: Local }
    /** With a `frame`, it is a variable of one further down the stack. */
    | { kind: 'frameLocal'; variable: LocalVariable; frame?: Frame }
    /** `this`, or a value that belongs to the stop. */
    | { kind: 'given'; name: string; frame?: Frame }
    | { kind: 'field'; target?: Expr; field: FieldInfo }
    | { kind: 'element'; array: Expr; index: Expr }
    | { kind: 'length'; array: Expr }
    | { kind: 'call'; target?: Expr; method: MethodInfo; args: readonly Expr[]; nonVirtual?: boolean }
    | { kind: 'newArray'; sizes: readonly Expr[] }
    | { kind: 'arrayOf'; elements: readonly Expr[] }
    | { kind: 'convert' | 'box' | 'unbox' | 'cast'; operand: Expr }
    | { kind: 'instanceOf'; operand: Expr; of: Type }
    | { kind: 'unary'; operator: UnaryOperator; operand: Expr }
    | { kind: 'binary'; operator: ArithmeticOperator | ComparisonOperator; left: Expr; right: Expr }
    | { kind: 'same'; left: Expr; right: Expr }
    /** A constant is left to run time if only the JVM knows how it prints a number. */
    | { kind: 'concat'; parts: readonly Expr[]; isInterned: boolean }
    | { kind: 'conditional'; test: Expr; then: Expr; otherwise: Expr }
    | { kind: 'assign'; target: Expr; value: Expr }
    | { kind: 'sequence'; first: readonly Stmt[]; result: Expr }
    /** `returned` are the types of its results before they were converted. With no `of`, a late-bound call picks the interface. `method` is what a reference names, if the body only passes the parameters to it. */
    | {
        kind: 'lambda';
        of: ClassType | undefined;
        parameters: readonly Local[];
        body: Expr;
        returned: readonly Type[];
        method?: MethodInfo;
      }
    /** Checked again once the operands have values: those of dynamic type then have their run-time type. */
    | {
        kind: 'lateBound';
        operands: readonly Expr[];
        operation?: LateBoundOperation;
        resolve(operands: readonly Expr[]): Promise<Expr>;
      }
  >;

export type ExprOf<Kind extends Expr['kind']> = Expr & { kind: Kind };

/** The end of a block. All jumps are forward to one of these, and only a loop goes back. */
export type Label = symbol;

export type Stmt = Readonly<
  | { kind: 'do'; value: Expr }
  | { kind: 'block'; label?: Label; body: readonly Stmt[] }
  | { kind: 'loop'; body: readonly Stmt[] }
  | { kind: 'break'; label: Label }
  | { kind: 'if'; test: Expr; then: readonly Stmt[]; otherwise: readonly Stmt[] }
  | { kind: 'throw'; value: Expr }
  /** Runs in the target, and may assign the variables and leave the blocks around it. */
  | { kind: 'compiled'; body: readonly Stmt[] }
  /** Only in compiled code, since no monitor can be held over JDWP. */
  | { kind: 'monitorenter' | 'monitorexit'; value: Expr }
  /** Only in a probe, whose failures must read as the interpreter's do. It is one of the agent's `Checks`. */
  | { kind: 'check'; name: 'nonNull' | 'index' | 'cast' | 'divisor'; operands: readonly Expr[] }
  /** With no class, the evaluator gives up. */
  | { kind: 'raise'; className?: string; message: string }
  | { kind: 'catch'; body: readonly Stmt[]; caught: Local; handler: readonly Stmt[] }
  | { kind: 'finally'; body: readonly Stmt[]; cleanUp: readonly Stmt[] }
>;

export function constant(value: Primitive | string | null): Expr {
  return {
    kind: 'constant',
    value,
    type: value === null ? NULL_TYPE : typeof value === 'string' ? STRING_TYPE : primitive(value.tag),
  };
}

export const TRUE = constant({ tag: 'Z', value: true });
export const FALSE = constant({ tag: 'Z', value: false });
export const NOTHING: Expr = { kind: 'constant', value: null, type: { kind: 'void' } };

export function zero(type: Type): Expr {
  return constant(type.kind === 'primitive' ? zeroOf(type.tag) : null);
}

export function primitiveConstant(expr: Expr): Primitive | undefined {
  return expr.kind === 'constant' && expr.type.kind === 'primitive' && typeof expr.value === 'object'
    ? (expr.value ?? undefined)
    : undefined;
}

export function read(local: Local): Expr {
  return { kind: 'local', local, type: local.type };
}

export function store(local: Local, value: Expr): Stmt {
  return { kind: 'do', value: { kind: 'assign', target: read(local), value, type: local.type } };
}

/** What is evaluated to find a place that is assigned to: its object, or its array and index. */
export function partsOf(place: Expr): Expr[] {
  if (place.kind === 'element') return [place.array, place.index];
  return place.kind === 'field' && place.target ? [place.target] : [];
}

/** The running code reads the fields of `this` and of its outer instances as they are, even if they are a proxy's. */
export function isOwnInstance(expr: Expr | undefined): boolean {
  if (expr?.kind === 'cast') return isOwnInstance(expr.operand);
  if (expr?.kind === 'field') return expr.field.name.startsWith('this$') && isOwnInstance(expr.target);
  if (expr?.kind === 'frameLocal') return expr.variable.name.startsWith('this$');
  return expr?.kind === 'given' && expr.name === 'this';
}

export function sequence(first: readonly Stmt[], result: Expr): Expr {
  return { kind: 'sequence', first, result, type: result.type };
}

/** A value that is needed twice: the statement that computes it, and the expression that reads it. */
export function saved(value: Expr): [Stmt, Expr] {
  const local = { name: '', type: value.type };
  return [store(local, value), read(local)];
}

/** The expression before a static member still runs, if that can be noticed. */
export function after(qualifier: Expr, member: Expr): Expr {
  return contains(qualifier, 'call', 'assign', 'element', 'lateBound')
    ? sequence([{ kind: 'do', value: qualifier }], member)
    : member;
}

export function when(test: Expr, ...then: Stmt[]): Stmt {
  return { kind: 'if', test, then, otherwise: [] };
}

export function not(operand: Expr): Expr {
  return {
    kind: 'unary',
    operator: '!',
    operand,
    type: BOOLEAN,
    whenTrue: operand.whenFalse,
    whenFalse: operand.whenTrue,
  };
}

export function conditional(test: Expr, then: Expr, otherwise: Expr, type: Type): Expr {
  return { kind: 'conditional', test, then, otherwise, type };
}

export function and(left: Expr, right: Expr): Expr {
  const whenTrue = [...(left.whenTrue ?? []), ...(right.whenTrue ?? [])];
  return { ...conditional(left, right, FALSE, BOOLEAN), whenTrue };
}

export function or(left: Expr, right: Expr): Expr {
  const whenFalse = [...(left.whenFalse ?? []), ...(right.whenFalse ?? [])];
  return { ...conditional(left, TRUE, right, BOOLEAN), whenFalse };
}

export function isNullTest(left: Expr): Expr {
  return { kind: 'same', left, right: constant(null), type: BOOLEAN };
}

/** The parts of a tree that are always evaluated, in that order. */
export const OPERANDS = [
  'target',
  'array',
  'index',
  'args',
  'sizes',
  'elements',
  'operand',
  'operands',
  'left',
  'right',
  'parts',
  'value',
];
const CHILDREN = [...OPERANDS, 'test', 'then', 'otherwise', 'first', 'result', 'body', 'handler', 'cleanUp'];

export function contains(root: Expr, ...kinds: (Expr | Stmt)['kind'][]): boolean {
  const waiting: unknown[] = [root];
  while (waiting.length > 0) {
    const node = waiting.pop() as Partial<Record<string, unknown>> | undefined;
    if (kinds.some((kind) => kind === node?.kind)) return true;
    if (node?.kind) for (const child of CHILDREN.flatMap((name) => node[name] ?? [])) waiting.push(child);
  }
  return false;
}

/** A copy, with what `change` makes of each node once its children are done. It does not enter lambdas. */
export function rewritten<T extends Expr | Stmt>(node: T, change: (node: Expr | Stmt) => Expr | Stmt): T {
  if (node.kind === 'lambda') return node;
  const put = (child: unknown): unknown =>
    Array.isArray(child)
      ? child.map(put)
      : (child as Partial<Expr> | null)?.kind
        ? rewritten(child as Expr, change)
        : child;
  const children = Object.entries(node).flatMap(([name, child]) =>
    CHILDREN.includes(name) ? [[name, put(child)]] : [],
  );
  return change({ ...node, ...Object.fromEntries(children) } as T) as T;
}
