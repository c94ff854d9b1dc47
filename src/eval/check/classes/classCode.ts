// All the code of a declared class, as one lambda that its methods call with the number of the part to run.
import { Access } from '../../../java/descriptors';
import { int } from '../../../java/primitives';
import { mapInOrder } from '../../../util/async';
import { required } from '../../../util/errors';
import type { FieldInfo, MethodInfo } from '../../../vm/types/typeMirror';
import { asProblem, Problem } from '../../problem';
import type { Declarator, Statement } from '../../syntax/ast';
import { constant, NOTHING, read, sequence, store, when, type Expr, type Local, type Stmt } from '../../tree';
import { BOOLEAN, INT, isReferenceType, OBJECT_TYPE, show, type Type } from '../../types';
import { prepareAll } from '../expressions/calls';
import { construct } from '../expressions/creation';
import { blockBody } from '../expressions/lambdas';
import { declaredConstants, mayBeConstant } from '../resolve/members';
import type { Scope } from '../scope';
import { asConstant } from '../statements/declarations';
import { assigned, toReference } from '../types/conversions';
import { CODE_FIELD, codeFieldOf } from '../../compile/skeleton';
import type { Definition } from './definition';
import { hasStaticCode, Part, partsOfMethod } from './outline';
import { typeLocal, type MethodHead } from './heads';
import { splitConstructor } from './implicit';

const ARGUMENTS: Type = { kind: 'array', element: OBJECT_TYPE };

interface Piece {
  readonly part: number;
  readonly isStatic: boolean;
  readonly parameters: readonly Local[];
  readonly value: Expr;
}

/** What a constructor of a skeleton takes to call this one first: its number, and its arguments. */
export function firstCall(call: Expr, known: readonly MethodInfo[], at: number): Expr {
  if (call.kind !== 'call')
    throw new Problem(at, 'The constructor to call depends on a value whose type is not known. Cast that value.');
  const number = known.findIndex(({ id, owner }) => id === call.method.id && owner === call.method.owner);
  if (number < 0)
    throw new Problem(
      at,
      `This constructor of ${show(call.type)} is private, so a class that is declared here cannot call it.`,
    );
  return { kind: 'arrayOf', elements: [constant(int(number)), ...call.args].map(toReference), type: ARGUMENTS };
}

export class ClassCode {
  private readonly head = this.definition.head;
  private readonly self: Local = { name: '', type: this.head.self };

  private readonly members: readonly ClassCode[];

  /** `code` is the variable that holds the closure of an instance. `outer` has the class's name. */
  constructor(
    private readonly definition: Definition,
    private readonly code: Local,
    private readonly outer: Scope,
  ) {
    const unnamed = (): Local => ({ name: '', type: code.type });
    this.members = definition.members.map((member) => new ClassCode(member, unnamed(), this.scopeFor(member.isStatic)));
  }

  /** The statements that give the class its code. */
  async declaration(): Promise<Stmt[]> {
    const nest = this.nest();
    const fields = await Promise.all(nest.map(({ definition }) => definition.mirror.fields()));
    for (const field of fields.flat()) if (!declaredConstants.has(field)) declaredConstants.set(field, undefined);
    for (const each of nest) await each.findConstants();
    const hosted: Stmt[] = [];
    const ofInstance = await this.check(hosted);
    return [store(this.code, this.definition.isStatic ? constant(null) : ofInstance), ...hosted];
  }

  private nest(): ClassCode[] {
    return [this, ...this.members.flatMap((member) => member.nest())];
  }

  /** Gives the lambda for the members of an instance, and adds to `hosted` what gives each host its own. */
  private async check(hosted: Stmt[]): Promise<Expr> {
    const { definition, head } = this;
    const { type } = this.code;
    const fields = await definition.mirror.fields();
    const forInner: Stmt[] = [];
    for (const member of this.members) {
      const closure = await member.check(hosted);
      const name = codeFieldOf(member.head.declaration.name);
      if (!member.definition.isStatic)
        forInner.push(assignment(fieldNamed(fields, name), read(this.self), type, closure));
    }
    const pieces = [await this.initializer(fields, true, []), await this.initializer(fields, false, forInner)];
    for (const [position, method] of head.methods.entries()) pieces.push(...(await this.piecesOf(method, position)));
    const ofHost = pieces.filter(({ isStatic }) => isStatic || definition.isStatic);
    if (definition.isStatic || hasStaticCode(head)) {
      const field = fieldNamed(await definition.host.fields(), CODE_FIELD);
      hosted.push(assignment(field, undefined, type, this.dispatcher(ofHost, { name: '', type })));
    }
    return this.dispatcher(
      pieces.filter((piece) => !ofHost.includes(piece)),
      this.code,
    );
  }

  /** `isStatic` code has none of the variables around the class, and the start of a constructor has no `this` yet. */
  private scopeFor(isStatic: boolean, hasThis = !isStatic): Scope {
    const { head, self } = this;
    const scope = this.outer.classBody({
      type: head.self,
      isStatic: isStatic || this.definition.isStatic,
      instance: () => Promise.resolve(hasThis ? read(self) : undefined),
    });
    scope.inherited.push(head.superclass, ...head.interfaces);
    const members = this.definition.members.map((member) =>
      typeLocal(member.head.declaration.name, { ...member.head.self, args: [] }),
    );
    return scope.inner([...head.variables, ...members]);
  }

  private async findConstants(): Promise<void> {
    const fields = await this.definition.mirror.fields();
    for (const { variable, type, modifiers } of this.head.fields) {
      const field = fieldNamed(fields, variable.name);
      if (!mayBeConstant(field) || !variable.value) continue;
      const value = await this.valueOf(variable, type, this.scopeFor((modifiers & Access.static) !== 0)).catch(
        asProblem,
      );
      if (!(value instanceof Problem)) declaredConstants.set(field, asConstant(value, type));
    }
  }

  private async valueOf({ value, at }: Declarator, type: Type, scope: Scope): Promise<Expr> {
    return assigned(scope.classes, await scope.check(required(value, 'initializer'), type), type, value?.at ?? at);
  }

  /** The fields' values and the initializer blocks, in the order of the text. Constants come first. */
  private async initializer(fields: readonly FieldInfo[], isStatic: boolean, first: readonly Stmt[]): Promise<Piece> {
    const scope = this.scopeFor(isStatic);
    const [constants, others]: [Stmt[], Stmt[]] = [[], []];
    for (const member of this.head.members.filter(({ modifiers }) => modifiers.includes('static') === isStatic)) {
      if (member.kind === 'initializer') others.push(...(await scope.checker.statements(member.body, scope.inner())));
      for (const variable of member.kind === 'field' ? member.variables.filter(({ value }) => value) : []) {
        const field = fieldNamed(fields, variable.name);
        const { type } = required(
          this.head.fields.find((each) => each.variable === variable),
          'field',
        );
        const value = await this.valueOf(variable, type, scope);
        (declaredConstants.get(field) ? constants : others).push(
          assignment(field, isStatic ? undefined : read(this.self), type, value),
        );
      }
    }
    const part = isStatic ? Part.staticInitializer : Part.initializer;
    return { part, isStatic, parameters: [], value: sequence([...first, ...constants, ...others], NOTHING) };
  }

  private async piecesOf(method: MethodHead, position: number): Promise<Piece[]> {
    const { member, parameters, variables } = method;
    const isStatic = (method.modifiers & Access.static) !== 0;
    const { prologue, part } = partsOfMethod(position);
    const piece = async (body: readonly Statement[]): Promise<Piece> => {
      const value = await this.bodyOf(method, body, this.scopeFor(isStatic).inner(variables));
      return { part, isStatic, parameters, value };
    };
    if (member.returns) return member.body ? [await piece(member.body)] : [];

    const [{ of, args, at, outer }, rest] = splitConstructor(member);
    const scope = this.scopeFor(false, false).inner([...variables, ...parameters]);
    const type = of === 'this' ? this.head.self : this.head.superclass;
    const site = { at, name: `constructor of ${show(type)}`, args: await prepareAll(args, scope) };
    const making = { isRaw: true, isExtended: true, outer: outer && (await scope.check(outer)) };
    const call = await (await construct(type, site, scope, making)).complete(undefined);
    const value = firstCall(call, [...this.definition.superConstructors, ...(await this.ownConstructors())], at);
    return [{ part: prologue, isStatic, parameters, value }, await piece(rest)];
  }

  /** In the order of their declarations, which the agent need not keep. */
  private async ownConstructors(): Promise<MethodInfo[]> {
    const all = (await this.definition.mirror.methods()).filter(({ name }) => name === '<init>');
    return this.definition.ownConstructors.map((descriptor) =>
      required(
        all.find(({ signature }) => signature === descriptor),
        'constructor',
      ),
    );
  }

  private async bodyOf(
    { parameters, returns, member }: MethodHead,
    code: readonly Statement[],
    scope: Scope,
  ): Promise<Expr> {
    const body = await blockBody(parameters, code, scope, () => member.name, member.at);
    const values = await mapInOrder(body.results, async (result) =>
      returns.kind === 'void'
        ? result.complete(undefined)
        : assigned(scope.classes, await result.complete(returns), returns, result.at),
    );
    return body.build(values, returns, this.head.self);
  }

  private dispatcher(pieces: readonly Piece[], code: Local): Expr {
    const [part, args, result] = [INT, ARGUMENTS, OBJECT_TYPE].map((type) => ({ name: '', type })) as [
      Local,
      Local,
      Local,
    ];
    const argument = ({ type }: Local, position: number): Expr => {
      const element: Expr = { kind: 'element', array: read(args), index: constant(int(position)), type: OBJECT_TYPE };
      return isReferenceType(type) ? element : { kind: 'unbox', operand: element, type };
    };
    const cases = pieces.map(({ value, parameters, part: number }) =>
      when(
        { kind: 'binary', operator: '==', left: read(part), right: constant(int(number)), type: BOOLEAN },
        ...parameters.map((local, position) => store(local, argument(local, position))),
        value.type.kind === 'void' ? { kind: 'do', value } : store(result, toReference(value)),
      ),
    );
    const body = sequence([store(result, constant(null)), ...cases], read(result));
    return {
      kind: 'lambda',
      of: undefined,
      parameters: [part, code, this.self, args],
      body,
      returned: [],
      type: code.type,
    };
  }
}

function fieldNamed(fields: readonly FieldInfo[], name: string): FieldInfo {
  return required(
    fields.find((field) => field.name === name),
    name,
  );
}

function assignment(field: FieldInfo, target: Expr | undefined, type: Type, value: Expr): Stmt {
  return { kind: 'do', value: { kind: 'assign', target: { kind: 'field', field, target, type }, value, type } };
}
