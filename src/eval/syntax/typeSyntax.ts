import { MAX_DIMENSIONS } from '../../java/descriptors';
import { primitiveNamed } from '../../java/primitives';
import type { Parameter, Pattern, TypeNode } from './ast';
import { TooDeep, type Tokens } from './tokens';

export function isPrimitiveName(tokens: Tokens): boolean {
  const { kind, text } = tokens.peek();
  return kind === 'symbol' && (text === 'void' || primitiveNamed(text) !== undefined);
}

export function parseType(tokens: Tokens): TypeNode {
  return withDimensions(tokens, parseElementType(tokens));
}

export function parseElementType(tokens: Tokens): TypeNode {
  const { at } = tokens;
  if (isPrimitiveName(tokens)) return { kind: 'type', at, name: tokens.next().text, dimensions: 0 };
  const names: string[] = [];
  let args: TypeNode[] | undefined;
  do {
    names.push(tokens.name());
    args = parseTypeArguments(tokens);
  } while (tokens.peek(1).kind === 'name' && tokens.accept('.'));
  return { kind: 'type', at, name: names.join('.'), args, dimensions: 0 };
}

export function withDimensions(tokens: Tokens, type: TypeNode): TypeNode {
  let { dimensions } = type;
  for (; tokens.is('[') && tokens.is(']', 1); tokens.skip(2)) dimensions++;
  if (dimensions > MAX_DIMENSIONS) throw new TooDeep(type.at, `An array has at most ${MAX_DIMENSIONS} dimensions.`);
  return { ...type, dimensions };
}

export function parseTypeArguments(tokens: Tokens): TypeNode[] | undefined {
  const argument = (): TypeNode => {
    const { at } = tokens;
    if (!tokens.accept('?')) return parseType(tokens);
    const isLowerBound = tokens.accept('super');
    return {
      kind: 'type',
      at,
      name: '?',
      args: isLowerBound || tokens.accept('extends') ? [parseType(tokens)] : [],
      dimensions: 0,
      isLowerBound,
    };
  };
  return tokens.accept('<') ? tokens.nested(() => tokens.list('>', argument)) : undefined;
}

export function parseParameter(tokens: Tokens): Parameter {
  const isFinal = tokens.accept('final');
  const type = parseType(tokens);
  const isVariadic = tokens.accept('...');
  const dimensions = type.dimensions + Number(isVariadic);
  return {
    at: tokens.at,
    isFinal,
    isVariadic,
    name: tokens.name(),
    type: withDimensions(tokens, { ...type, dimensions }),
  };
}

export function parsePattern(tokens: Tokens): Pattern {
  tokens.accept('final');
  const { at } = tokens;
  if (tokens.accept('_')) return { type: { kind: 'type', at, name: 'var', dimensions: 0 }, name: '_' };
  const type = parseType(tokens);
  if (tokens.accept('('))
    return { type, components: tokens.nested(() => tokens.list(')', () => parsePattern(tokens))) };
  return { type, name: tokens.peek().kind === 'name' ? tokens.name() : undefined };
}
