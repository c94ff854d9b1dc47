// The variables that a source file declares around one line. Only the member that has the line is parsed in full.
import type { ClassDeclaration, Declarator, Member, Node, NodeOf, Statement, TypeNode } from './ast';
import { parseMember } from './classSyntax';
import { Parser } from './parser';
import { Tokens } from './tokens';

export interface Declaration {
  readonly name: string;
  /** The offsets between which it is in scope. */
  readonly from: number;
  readonly to: number;
  /** Checking these statements comes to `marker`, where the variable is in scope. */
  readonly probe: readonly Statement[];
  readonly marker: unknown;
}

export interface FieldDeclaration extends Declaration {
  /** Empty for an anonymous class. */
  readonly className: string;
}

export interface SourceDeclarations {
  readonly locals: readonly Declaration[];
  readonly fields: readonly FieldDeclaration[];
}

/** Where the walk is. `root` is the statement whose target types reach down to here. */
interface Around {
  readonly end: number;
  readonly returns?: TypeNode;
  readonly root?: Statement;
  readonly isInLambda?: boolean;
}

class FocusedParser extends Parser {
  constructor(
    text: string,
    private readonly focus: readonly [number, number],
  ) {
    super(new Tokens(text, Infinity));
  }

  members(): Member[] {
    const { tokens } = this;
    while (tokens.is('package') || tokens.is('import'))
      while (!tokens.accept(';') && tokens.peek().kind !== 'end') tokens.next();
    const members: Member[] = [];
    while (tokens.peek().kind !== 'end') if (!tokens.accept(';')) members.push(parseMember(this));
    return members;
  }

  override methodBody(): Statement[] {
    const { tokens, focus } = this;
    const { at } = tokens;
    const skipped = tokens.attempt(() => {
      tokens.skipGroup('{', '}');
      return tokens.last < focus[0] || at > focus[1] ? [] : undefined;
    });
    return skipped ?? this.block();
  }
}

/** Throws a Problem if the text is not Java. `focus` is the line's first and last offset. */
export function declarationsAround(text: string, focus: readonly [number, number]): SourceDeclarations {
  const walk = new Walk();
  walk.members(new FocusedParser(text, focus).members(), '');
  return walk;
}

function markerAt(at: number): { marker: Node; statement: Statement } {
  const marker: Node = { kind: 'literal', at, value: null };
  return { marker, statement: { kind: 'expression', at, value: marker } };
}

function declaring(variable: Declarator): Statement {
  return { kind: 'declare', at: variable.at, variables: [variable] };
}

function declarationOf(variable: Declarator, to: number): Declaration {
  const { marker, statement } = markerAt(variable.at);
  const needsValue = variable.isFinal || variable.type.name === 'var';
  const probe = [declaring(needsValue ? variable : { ...variable, value: undefined }), statement];
  return { name: variable.name, from: variable.at, to, probe, marker };
}

class Walk implements SourceDeclarations {
  readonly locals: Declaration[] = [];
  readonly fields: FieldDeclaration[] = [];

  members(members: readonly Member[], className: string, components: readonly Declarator[] = []): void {
    for (const member of members) {
      if (member.kind === 'class') this.class(member.declaration);
      else if (member.kind === 'field') {
        for (const variable of member.variables) {
          this.fields.push({ ...declarationOf(variable, Infinity), className });
          this.any(variable.value, { end: Infinity, root: declaring(variable) });
        }
      } else {
        const parameters = member.kind === 'method' ? (member.parameters ?? components) : [];
        this.locals.push(...parameters.map((parameter) => declarationOf(parameter, member.end)));
        this.any(member.body, { end: member.end, returns: member.kind === 'method' ? member.returns : undefined });
      }
    }
  }

  private class({ members, name, components }: ClassDeclaration): void {
    this.members(members, name, components);
  }

  private any(value: unknown, around: Around): void {
    if (Array.isArray(value)) return value.forEach((each) => this.any(each, around));
    if (!value || typeof value !== 'object') return;
    const node = value as Partial<Statement & Declarator> | Node | ClassDeclaration;
    if ('form' in node) return this.class(node);
    if (node.kind === 'lambda') return this.lambda(node, around);
    if (node.kind === ('type' as string)) return;
    if (node.kind && 'end' in node) return this.statement(node as Statement, around);
    // A declarator, or a pattern.
    if (!node.kind && node.name && node.type)
      this.locals.push(declarationOf({ at: node.type.at, isFinal: false, ...node } as Declarator, around.end));
    this.any(Object.values(node), around);
  }

  private lambda(node: NodeOf<'lambda'>, around: Around): void {
    const probe = around.root ? [around.root] : [];
    for (const { name, type } of node.parameters) {
      const stated = type && declarationOf({ at: node.at, name, type, isFinal: false }, node.end);
      this.locals.push(stated ?? { name, from: node.at, to: node.end, probe, marker: node.body });
    }
    this.any(node.body, { ...around, end: node.end, isInLambda: true });
  }

  private statement(node: Statement, outer: Around): void {
    const { at, end = outer.end } = node;
    // What a declaration or the pattern of an `if` introduces lasts to the end of the block.
    const around = ['declare', 'if'].includes(node.kind) ? outer : { ...outer, end };
    if (node.kind === 'forEach') {
      const { marker, statement } = markerAt(at);
      this.locals.push({
        name: node.variable.name,
        from: node.body.at,
        to: end,
        probe: [{ ...node, body: statement }],
        marker,
      });
    }
    if (node.kind === 'try')
      for (const { name, types, body } of node.catches)
        this.locals.push(
          declarationOf({ at: body.at, name, type: types[0] as TypeNode, isFinal: false }, body.end ?? end),
        );
    for (const [key, child] of Object.entries(node)) {
      if (key === 'variable') continue;
      for (const part of [child].flat() as unknown[])
        this.any(part, outer.isInLambda ? around : { ...around, root: rootOf(node, part, outer.returns) });
    }
  }
}

/** A statement that holds only this part of `statement`, with the same target type. */
function rootOf(statement: Statement, part: unknown, returns: TypeNode | undefined): Statement | undefined {
  const { at } = statement;
  if (!part || typeof part !== 'object') return undefined;
  if ('isFinal' in part) return declaring(part as Declarator);
  const value = part as Node;
  if (statement.kind === 'return' && returns) return declaring({ at, name: '', type: returns, isFinal: false, value });
  return { kind: 'expression', at, value };
}
