// The structure of a Java file, from tree-sitter. Files with syntax errors give what can be made out.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { Language, Parser, type Node } from 'web-tree-sitter';
import { declaresMain } from '../java/source/sourceHeader';
import { lazy } from '../util/async';

/** Lines and columns count from 1, and both ends are included. */
export interface Span {
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface TypeSpan extends Span {
  /** Such as `Outer$Inner`. Undefined for local and anonymous classes, which the compiler numbers. */
  readonly binaryName: string | undefined;
}

export interface MethodSpan extends Span {
  /** A constructor has its class's simple name, and an initializer block has none. */
  readonly name: string | undefined;
  readonly parameterCount: number | undefined;
}

export interface LambdaSpan extends Span {
  /** The body, or the first statement of a block. */
  readonly firstCode: Span;
}

export interface Outline {
  readonly types: readonly TypeSpan[];
  /** Methods, constructors and initializer blocks. */
  readonly methods: readonly MethodSpan[];
  /** In source order. */
  readonly lambdas: readonly LambdaSpan[];
  /** What each `try` guards, with the simple names of the types that it catches. */
  readonly guards: readonly (Span & { readonly catches: readonly string[] })[];
  /** The names of `main` methods. `className` is undefined in a compact source file. */
  readonly mains: readonly (Span & { readonly className: string | undefined })[];
}

const TYPE_BODIES = ['class_body', 'interface_body', 'enum_body', 'annotation_type_body'];
const METHODS = [
  'method_declaration',
  'constructor_declaration',
  'compact_constructor_declaration',
  'static_initializer',
];

const javaParser = lazy(async (): Promise<Parser> => {
  const wasm = (name: string): Promise<Buffer> => readFile(path.join(__dirname, name));
  await Parser.init({ wasmBinary: await wasm('web-tree-sitter.wasm') });
  return new Parser().setLanguage(await Language.load(await wasm('tree-sitter-java.wasm')));
});

export async function outlineOf(text: string): Promise<Outline> {
  const tree = (await javaParser()).parse(text.replace(/\r\n?/g, '\n'));
  const all = (...types: string[]): Node[] => tree?.rootNode.descendantsOfType(types) ?? [];
  try {
    return {
      types: all(...TYPE_BODIES).map((body) => {
        const isNamed = body.parent?.type.endsWith('_declaration');
        return { ...spanOf(isNamed && body.parent ? body.parent : body), binaryName: binaryNameOf(body) };
      }),
      methods: all(...METHODS).map((node) => ({
        ...spanOf(node),
        name: node.childForFieldName('name')?.text,
        parameterCount: node
          .childForFieldName('parameters')
          ?.namedChildren.filter(({ type }) => /^(formal|spread)_parameter$/.test(type)).length,
      })),
      lambdas: all('lambda_expression').map((node) => {
        const body = node.childForFieldName('body') ?? node;
        const statement =
          body.type === 'block' ? body.namedChildren.find(({ type }) => !type.endsWith('comment')) : undefined;
        return { ...spanOf(node), firstCode: spanOf(statement ?? body) };
      }),
      guards: all('try_statement', 'try_with_resources_statement').map((node) => {
        const { endLine, endColumn } = spanOf(node.childForFieldName('body') ?? node);
        const clauses = node.namedChildren.filter(({ type }) => type === 'catch_clause');
        const caught = clauses.flatMap((clause) => clause.descendantsOfType('catch_type')[0]?.namedChildren ?? []);
        return {
          ...spanOf(node),
          endLine,
          endColumn,
          catches: caught.map((type) => type.text.replace(/^.*\./s, '').trim()),
        };
      }),
      mains: all('method_declaration').flatMap(mainOf),
    };
  } finally {
    tree?.delete();
  }
}

function mainOf(method: Node): Outline['mains'] {
  const [type, name, parameters] = ['type', 'name', 'parameters'].map((field) => method.childForFieldName(field));
  const modifiers = method.namedChildren.find((child) => child.type === 'modifiers')?.text ?? '';
  if (!name || !parameters || parameters.namedChildCount > 1 || /\bprivate\b/.test(modifiers)) return [];
  if (!declaresMain(`${type?.text} ${name.text}${parameters.text}`)) return [];
  const body = method.parent?.type === 'enum_body_declarations' ? method.parent.parent : method.parent;
  const className = body ? binaryNameOf(body) : undefined;
  return className || body?.type === 'program' ? [{ ...spanOf(name), className }] : [];
}

function binaryNameOf(body: Node): string | undefined {
  const declaration = body.parent;
  const name = declaration?.type.endsWith('_declaration') ? declaration.childForFieldName('name')?.text : undefined;
  const holder =
    declaration?.parent?.type === 'enum_body_declarations' ? declaration.parent.parent : declaration?.parent;
  if (!name || !holder) return undefined;
  if (holder.type === 'program') return name;
  const outer = TYPE_BODIES.includes(holder.type) ? binaryNameOf(holder) : undefined;
  return outer && `${outer}$${name}`;
}

function spanOf({ startPosition: start, endPosition: end }: Node): Span {
  return { line: start.row + 1, column: start.column + 1, endLine: end.row + 1, endColumn: end.column };
}
