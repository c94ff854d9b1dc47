// Declarations of classes, interfaces, enums and records (JLS 8, 9).
import type { ClassDeclaration, Declarator, Member, Node, Parameter, Statement, TypeNode, TypeParameter } from './ast';
import type { Tokens } from './tokens';
import { parseParameter, parseType, withDimensions } from './typeSyntax';

const MODIFIERS =
  'public protected private static final abstract default synchronized native transient volatile strictfp';
const FORMS = ['class', 'interface', 'enum'] as const;

/** The parts of a class that are code. */
export interface CodeParser {
  readonly tokens: Tokens;
  methodBody(): Statement[];
  initializer(): Node;
  arguments(): Node[];
}

export function parseModifiers(tokens: Tokens): string[] {
  const modifiers: string[] = [];
  for (;;) {
    const { kind, text } = tokens.peek();
    if (kind === 'symbol' && MODIFIERS.split(' ').includes(text)) modifiers.push(tokens.next().text);
    else if (tokens.is('sealed') && tokens.peek(1).kind === 'symbol' && /^[a-z]/.test(tokens.peek(1).text))
      tokens.next();
    else if (tokens.is('non') && tokens.is('-', 1) && tokens.is('sealed', 2)) tokens.skip(3);
    else return modifiers;
  }
}

/** The kind of class whose declaration goes on here, after its modifiers. */
export function formAhead(tokens: Tokens): ClassDeclaration['form'] | undefined {
  if (tokens.is('@') && tokens.is('interface', 1)) return 'interface';
  const isRecord = tokens.is('record') && tokens.peek(1).kind === 'name' && (tokens.is('(', 2) || tokens.is('<', 2));
  return isRecord ? 'record' : FORMS.find((form) => tokens.is(form));
}

export function parseClass(parser: CodeParser, modifiers: readonly string[]): ClassDeclaration {
  const { tokens } = parser;
  const form = formAhead(tokens) ?? 'class';
  const start = tokens.at;
  tokens.skip(tokens.is('@') ? 2 : 1);
  const head = { form, modifiers, at: tokens.at, name: tokens.name(), formals: typeParameters(tokens) };
  const components = form === 'record' ? parameters(tokens) : [];
  const [extended, implemented] = [typesAfter(tokens, 'extends'), typesAfter(tokens, 'implements')];
  typesAfter(tokens, 'permits');
  const superclass = form === 'interface' ? undefined : extended[0];
  const interfaces = form === 'interface' ? extended : implemented;
  return { ...head, components, superclass, interfaces, ...classBody(parser, form, start) };
}

export function parseAnonymousClass(parser: CodeParser): ClassDeclaration {
  const { at } = parser.tokens;
  const head = { form: 'class', at, name: '', modifiers: [], formals: [], components: [], interfaces: [] } as const;
  return { ...head, ...classBody(parser, 'class', at) };
}

function classBody(
  parser: CodeParser,
  form: ClassDeclaration['form'],
  start: number,
): Pick<ClassDeclaration, 'constants' | 'members' | 'text'> {
  const { tokens } = parser;
  return tokens.nested(() => {
    tokens.expect('{');
    const constants: ClassDeclaration['constants'][number][] = [];
    while (form === 'enum' && !tokens.is(';') && !tokens.is('}')) {
      const constant = { at: tokens.at, name: tokens.name(), args: tokens.is('(') ? parser.arguments() : [] };
      constants.push({ ...constant, body: tokens.is('{') ? parseAnonymousClass(parser) : undefined });
      if (!tokens.accept(',')) break;
    }
    const members: Member[] = [];
    while (!tokens.is('}')) if (!tokens.accept(';')) members.push(parseMember(parser));
    return { constants, members, text: tokens.source.slice(start, tokens.next().at + 1) };
  });
}

export function parseMember(parser: CodeParser): Member {
  const { tokens } = parser;
  const modifiers = parseModifiers(tokens);
  const { at } = tokens;
  if (formAhead(tokens)) return { kind: 'class', at, modifiers, declaration: parseClass(parser, modifiers) };
  if (tokens.is('{')) return { kind: 'initializer', at, modifiers, body: parser.methodBody(), end: tokens.last };
  const formals = typeParameters(tokens);
  const isConstructor = tokens.peek().kind === 'name' && (tokens.is('(', 1) || tokens.is('{', 1));
  const type = isConstructor ? undefined : parseType(tokens);
  if (type && !tokens.is('(', 1)) return { kind: 'field', at, modifiers, variables: fields(parser, type, modifiers) };

  const head = { kind: 'method', modifiers, formals, at: tokens.at, name: tokens.name() } as const;
  const given = tokens.is('{') ? undefined : parameters(tokens);
  const returns = type && withDimensions(tokens, type);
  typesAfter(tokens, 'throws');
  // The default of an annotation's element.
  if (tokens.accept('default')) while (!tokens.is(';') && tokens.peek().kind !== 'end') tokens.next();
  const body = tokens.accept(';') ? undefined : parser.methodBody();
  return { ...head, parameters: given, returns, body, end: tokens.last };
}

function fields(parser: CodeParser, type: TypeNode, modifiers: readonly string[]): Declarator[] {
  const { tokens } = parser;
  const isFinal = modifiers.includes('final');
  const variables: Declarator[] = [];
  do {
    const head = { at: tokens.at, isFinal, name: tokens.name(), type: withDimensions(tokens, type) };
    variables.push({ ...head, value: tokens.accept('=') ? parser.initializer() : undefined });
  } while (tokens.accept(','));
  if (!tokens.is('}')) tokens.expect(';');
  return variables;
}

function parameters(tokens: Tokens): Parameter[] {
  tokens.expect('(');
  // The receiver parameter is only there to be annotated.
  const isReceiver = (): true | undefined => (parseType(tokens) && tokens.accept('this')) || undefined;
  if (tokens.attempt(isReceiver)) tokens.accept(',');
  return tokens.list(')', () => parseParameter(tokens));
}

function typeParameters(tokens: Tokens): TypeParameter[] {
  const parameter = (): TypeParameter => {
    return { name: tokens.name(), bounds: typesAfter(tokens, 'extends', '&') };
  };
  return tokens.accept('<') ? tokens.list('>', parameter) : [];
}

function typesAfter(tokens: Tokens, word: string, separator = ','): TypeNode[] {
  const types: TypeNode[] = [];
  if (tokens.accept(word))
    do types.push(parseType(tokens));
    while (tokens.accept(separator));
  return types;
}
