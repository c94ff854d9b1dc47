// Writes out the members that Java gives a class unasked: a constructor, and those of a record or an enum.
import { int } from '../../../java/primitives';
import { Problem } from '../../problem';
import type { ClassDeclaration, Member, MemberOf, Node, Parameter, Statement, TypeNode } from '../../syntax/ast';
import { parse } from '../../syntax/parser';

/** A component may be called `java`, which would hide the package anywhere but in a type. */
const OBJECTS = '((java.util.Objects) null)';

export function typeNode(name: string, at: number, dimensions = 0, args?: readonly TypeNode[]): TypeNode {
  return { kind: 'type', at, name, dimensions, args };
}

export function isConstructor(member: Member): member is MemberOf<'method'> {
  return member.kind === 'method' && !member.returns;
}

/** The call of `this` or `super` with which a constructor starts, and the rest of its body. */
export function splitConstructor({
  body = [],
  at,
}: MemberOf<'method'>): [Node & { kind: 'constructorCall' }, Statement[]] {
  const [first, ...rest] = body;
  const call = first?.kind === 'expression' && first.value.kind === 'constructorCall' ? first.value : undefined;
  const late = rest.find((each) => each.kind === 'expression' && each.value.kind === 'constructorCall');
  if (late)
    throw new Problem(late.at, 'In a class that is declared here, super(…) or this(…) must be the first statement.');
  return call ? [call, rest] : [{ kind: 'constructorCall', at, of: 'super', args: [] }, [...body]];
}

export function withImplicitMembers(declaration: ClassDeclaration): readonly Member[] {
  const { form, name, members, at } = declaration;
  for (const member of members) {
    if (
      isConstructor(member) &&
      (member.name !== name || form === 'interface' || (!member.parameters && form !== 'record'))
    )
      throw new Problem(member.at, `${member.name} is no constructor here, so it needs a result type and parameters.`);
  }
  if (form === 'record') return ofRecord(declaration);
  if (form === 'interface') return members.map(inInterface);
  const all = members.some(isConstructor) || !name ? members : [...members, method(at, name, [], undefined, '')];
  return form === 'enum' ? ofEnum(declaration, all) : all;
}

function method(
  at: number,
  name: string,
  parameters: readonly Parameter[],
  returns: TypeNode | undefined,
  code: string,
  ...modifiers: string[]
): MemberOf<'method'> {
  const body = code ? parse(code) : [];
  return {
    kind: 'method',
    at,
    end: at,
    name,
    formals: [],
    parameters,
    returns,
    body,
    modifiers: ['public', ...modifiers],
  };
}

function inInterface(member: Member): Member {
  if (member.kind === 'class')
    return { ...member, declaration: { ...member.declaration, modifiers: [...member.modifiers, 'static'] } };
  const isAbstract = member.kind === 'method' && !member.body;
  const implied = member.kind === 'field' ? ['static', 'final'] : isAbstract ? ['abstract'] : [];
  const access = member.modifiers.includes('private') ? [] : ['public'];
  return { ...member, modifiers: [...member.modifiers, ...access, ...implied] };
}

function ofRecord({ name, components, members, at }: ClassDeclaration): Member[] {
  const names = components.map((component) => component.name);
  const assignments = names.map((each) => `this.${each} = ${each};`).join('');
  const written = (types: readonly Parameter[]): string =>
    types.map(({ type }) => `${type.name.replace(/.*\./, '')} ${type.dimensions}`).join();
  const same = names.map((each) => ` && ${OBJECTS}.equals(this.${each}, ((${name}) $other).${each})`);
  const hash = names.reduce((sum, each) => `(${sum}) * 31 + ${OBJECTS}.hashCode(this.${each})`, '0');
  const text = names.map((each) => `${each}=" + this.${each} + "`).join(', ');
  const other = { at, name: '$other', type: typeNode('java.lang.Object', at), isFinal: false };
  const canonical = method(at, name, components, undefined, assignments);
  const own = members.map((member): Member => {
    if (!isConstructor(member) || member.parameters) return member;
    return { ...member, parameters: components, body: [...(member.body ?? []), ...(canonical.body ?? [])] };
  });
  const implicit = [
    canonical,
    ...components.map((each) => method(at, each.name, [], each.type, `return this.${each.name};`)),
    method(at, 'toString', [], typeNode('java.lang.String', at), `return "${name}[${text}]";`),
    method(at, 'hashCode', [], typeNode('int', at), `return ${hash};`),
    method(at, 'equals', [other], typeNode('boolean', at), `return $other instanceof ${name}${same.join('')};`),
  ];
  const isWritten = (wanted: MemberOf<'method'>): boolean =>
    own.some(
      (each) =>
        each.kind === 'method' &&
        each.name === wanted.name &&
        written(each.parameters ?? []) === written(wanted.parameters ?? []),
    );
  const fields: Member = { kind: 'field', at, modifiers: ['private', 'final'], variables: components };
  return [fields, ...own, ...implicit.filter((each) => !isWritten(each))];
}

/** Each constructor also takes the constant's name and number. */
function ofEnum({ name, constants, at }: ClassDeclaration, members: readonly Member[]): Member[] {
  const self = typeNode(name, at);
  const text = { at, name: '$name', type: typeNode('java.lang.String', at), isFinal: false };
  const hidden = [text, { ...text, name: '$ordinal', type: typeNode('int', at) }];
  const variables = constants.map((constant, ordinal) => {
    const first = [constant.name, int(ordinal)].map((value): Node => ({ kind: 'literal', at, value }));
    const value: Node = {
      kind: 'new',
      at: constant.at,
      type: self,
      args: [...first, ...constant.args],
      body: constant.body,
    };
    return { at: constant.at, name: constant.name, type: self, isFinal: true, value };
  });
  const own = members.map((member): Member => {
    if (!isConstructor(member)) return member;
    const [call, rest] = splitConstructor(member);
    const args = [...hidden.map((each): Node => ({ kind: 'name', at, name: each.name })), ...call.args];
    const body: Statement[] = [{ kind: 'expression', at, value: { ...call, args } }, ...rest];
    return { ...member, modifiers: [], parameters: [...hidden, ...(member.parameters ?? [])], body };
  });
  const all = constants.map((constant) => constant.name).join();
  return [
    { kind: 'field', at, modifiers: ['public', 'static', 'final', 'enum'], variables },
    ...own,
    method(at, 'values', [], typeNode(name, at, 1), `return new ${name}[] {${all}};`, 'static'),
    method(at, 'valueOf', [text], self, `return ((java.lang.Enum) null).valueOf(${name}.class, $name);`, 'static'),
  ];
}
