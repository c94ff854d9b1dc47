// `new` for classes, with the arguments that the compiler adds.
import { Access } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { isStatic, isSynthetic, type TypeMirror } from '../../../vm/types/typeMirror';
import { Problem } from '../../problem';
import type { NodeOf } from '../../syntax/ast';
import { read, type Expr } from '../../tree';
import { descriptorOf, fromDescriptor, OBJECT_TYPE, show, variableOf, type ClassType, type Type } from '../../types';
import { CODE_FIELD, codeFieldOf } from '../../compile/skeleton';
import { prepareAll, type CallSite } from './calls';
import { nonNull } from '../statements/exits';
import { prepareInvocation } from './invocation';
import { settled, type Pending } from '../pending';
import { erased, signatureOf, type Signature } from '../resolve/members';
import type { Scope } from '../scope';
import { memberType, resolveType } from '../resolve/typeNames';

interface Making {
  readonly outer?: Expr;
  /** It was written with no `<>`, so its type arguments are not inferred. */
  readonly isRaw?: boolean;
  /** It is the superclass of what is made, and may be abstract. An interface has the constructor of Object. */
  readonly isExtended?: boolean;
}

/** For an anonymous class, this is the call of its superclass's constructor. */
export async function prepareNew(node: NodeOf<'new'>, scope: Scope): Promise<Pending> {
  const outer = node.outer && nonNull(await scope.check(node.outer), 'The outer instance is null');
  const inner =
    outer?.type.kind === 'class'
      ? await memberType(await scope.classes.mirror(outer.type), node.type.name, scope.env)
      : undefined;
  const args = await Promise.all((node.type.args ?? []).map((arg) => resolveType(arg, scope)));
  const type = inner ? { ...inner, args } : await resolveType(node.type, scope);
  const call = { at: node.at, name: `constructor of ${show(type)}`, args: await prepareAll(node.args, scope) };
  return construct(type, call, scope, { outer, isRaw: !node.type.args, isExtended: node.body !== undefined });
}

/** A type without arguments infers them, as `<>` does. */
export async function construct(type: Type, call: CallSite, scope: Scope, making: Making = {}): Promise<Pending> {
  const { at } = call;
  const { owner, candidates, before, after } = await constructorsOf(type, at, scope, making);
  const args = [...before.map((value) => settled(value, at)), ...call.args, ...after];
  return prepareInvocation(
    { ...call, args, candidates, operation: { kind: 'staticCall', name: '<init>', owner } },
    scope,
  );
}

/** The compiler passes an inner class its outer instance first, and a local class the variables that it captures last. */
export async function constructorsOf(
  written: Type,
  at: number,
  scope: Scope,
  { outer: given, isRaw, isExtended }: Making = {},
): Promise<{ owner: ClassType; candidates: Signature[]; before: Expr[]; after: Pending[] }> {
  const { classes } = scope;
  const mirror = written.kind === 'class' ? await classes.mirror(written) : undefined;
  const modifiers = (await mirror?.modifiers()) ?? 0;
  // The constants of a declared enum are made with `new`.
  const isOwn = scope.levels.some(({ owner }) => owner?.type.mirror === mirror);
  const forbidden = Access.abstract | (isOwn ? 0 : Access.enum);
  if (written.kind !== 'class' || !mirror || (!isExtended && modifiers & forbidden))
    throw new Problem(at, `${show(written)} cannot be instantiated: it is abstract, an enum or no class.`);
  const maker = mirror.isInterface ? await classes.mirror(OBJECT_TYPE) : mirror;
  const [methods, fields] = await Promise.all([maker.methods(), maker.fields()]);
  const constructors = methods.filter((method) => method.name === '<init>' && !isSynthetic(method));
  const captured = fields.filter(({ name }) => name.startsWith('val$')).map(({ name }) => name.slice('val$'.length));

  const hasCode = fields.some((field) => field.name === CODE_FIELD && !isStatic(field));
  const isLocal = /\$\d[^$]*$/.test(written.descriptor);
  const hasNoOuter = (hasCode && isLocal) || maker !== mirror || modifiers & Access.static;
  const outerClass = hasNoOuter ? undefined : await scope.env.outerOf(mirror);
  const outerDescriptor = await outerClass?.signature();
  const takesOuter =
    outerDescriptor && (hasCode || constructors.every(({ signature }) => signature.startsWith(`(${outerDescriptor}`)));
  const outer = takesOuter ? (given ?? (await enclosingInstance(outerDescriptor, scope))) : undefined;
  const simpleName = show({ ...written, args: [] }).replace(/.*[.$]/, '');
  if (takesOuter && !outer && !isLocal)
    throw new Problem(
      at,
      `${show(written)} is an inner class, and this frame has no instance around it. Write outer.new ${simpleName}(…).`,
    );
  const field = hasCode
    ? (await outerClass?.fields())?.find(({ name }) => name === codeFieldOf(simpleName))
    : undefined;
  const code: Expr | undefined = field && {
    kind: 'field',
    field,
    target: outer,
    type: fromDescriptor(field.signature),
  };
  const before = hasCode ? [code ?? codeOfClass(mirror, written, at, scope)] : outer ? [outer] : [];

  const view = outer && (await classes.asSupertype(outer.type, outerDescriptor ?? ''));
  // javac loses the type arguments of an outer instance whose type is a variable.
  const around = view && variableOf(outer.type) ? { ...view, args: view.args.map(() => OBJECT_TYPE) } : view;
  const owner = around && (around.args.length > 0 || around.outer) ? { ...written, outer: around } : written;
  const formals = owner.args.length === 0 ? await classes.formals(owner) : [];
  const inferred = isRaw ? [] : formals;
  const variables = inferred.map(({ name }): Type => ({ kind: 'variable', name }));
  const bindings = await classes.bindings(owner);
  const candidates = constructors.map((method) => {
    const signature = signatureOf(method, bindings, inferred, before.length);
    const returns = variables.length > 0 ? { ...owner, args: variables } : owner;
    return { ...(isRaw && formals.length > 0 ? erased(signature) : signature), returns, erasedReturns: owner };
  });
  const after = await mapInOrder(captured, (name) => scope.prepare({ kind: 'name', at, name }));
  return { owner, candidates, before, after };
}

/** An instance of a class that the evaluated code has declared gets that code, with the variables that it captured. */
function codeOfClass(mirror: TypeMirror, type: Type, at: number, scope: Scope): Expr {
  const local = scope.findType(show({ ...(type as ClassType), args: [] }));
  if (local && descriptorOf(local.declares) === mirror.knownSignature) return read(local);
  throw new Problem(at, `The declaration of ${show(type)} is not in scope here. Declare it again.`);
}

async function enclosingInstance(descriptor: string, scope: Scope): Promise<Expr | undefined> {
  for (const enclosing of await scope.enclosing()) {
    const isIt = await (await scope.classes.mirror(enclosing.type)).isSubtypeOf(descriptor);
    const instance = isIt ? await enclosing.instance() : undefined;
    if (instance) return instance;
  }
  return undefined;
}
