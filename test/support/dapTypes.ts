// Checks messages against the declarations in @vscode/debugprotocol. Its compiled form is kept, since the compiler loads slowly.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { ROOT } from './files';

const load = createRequire(__filename);

/** A type is the name of a primitive or of another type, or one of `{ literal }`, `{ union }`, `{ element }` and `{ fields }`. */
function compile(declarations) {
  const ts = load('typescript');
  const types = {};
  const objectOf = (members, inherited = {}) => ({
    fields: {
      ...inherited,
      ...Object.fromEntries(
        members
          .filter(ts.isPropertySignature)
          .map(({ name, type, questionToken }) => [name.text, { type: typeOf(type), isOptional: !!questionToken }]),
      ),
    },
    others: members.filter(ts.isIndexSignatureDeclaration).map(({ type }) => typeOf(type))[0],
  });
  const typeOf = (node) => {
    if (ts.isParenthesizedTypeNode(node)) return typeOf(node.type);
    if (ts.isUnionTypeNode(node)) return { union: node.types.map(typeOf) };
    if (ts.isArrayTypeNode(node)) return { element: typeOf(node.elementType) };
    if (ts.isTypeLiteralNode(node)) return objectOf(node.members);
    return ts.isLiteralTypeNode(node) ? { literal: node.literal.text ?? null } : node.getText();
  };
  const file = ts.createSourceFile('dap.d.ts', declarations, ts.ScriptTarget.Latest, true);
  for (const node of file.statements.find(ts.isModuleDeclaration).body.statements) {
    const base = node.heritageClauses?.[0].types[0].getText();
    types[node.name.text] = node.members ? objectOf(node.members, base && types[base].fields) : typeOf(node.type);
  }
  return types;
}

function cachedTypes() {
  const declarations = readFileSync(load.resolve('@vscode/debugprotocol/lib/debugProtocol.d.ts'), 'utf8');
  const hash = createHash('sha1').update(declarations).update(readFileSync(__filename)).digest('hex');
  const file = path.join(ROOT, '.test-cache', `dap-types-${hash}.json`);
  if (!existsSync(file)) {
    const draft = `${file}.${randomUUID()}`;
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(draft, JSON.stringify(compile(declarations)));
    renameSync(draft, file);
  }
  return JSON.parse(readFileSync(file, 'utf8'));
}

export const DAP_TYPES = cachedTypes();

export function typeNamed(name, kind) {
  return DAP_TYPES[`${name.charAt(0).toUpperCase()}${name.slice(1)}${kind}`];
}

/** Stricter than the compiler: a property that DAP does not know is a violation, and every number is an integer. */
function violations(value, type, where) {
  const unless = (isRight, wanted) => (isRight ? [] : [`${where} is ${JSON.stringify(value)}, not ${wanted}`]);
  if (type === 'any') return [];
  if (type === 'number') return unless(Number.isSafeInteger(value), 'an integer');
  if (type === 'string' || type === 'boolean') return unless(typeof value === type, `a ${type}`);
  if (typeof type === 'string') return violations(value, DAP_TYPES[type], where);
  if ('literal' in type) return unless(value === type.literal, type.literal);
  if (type.union) {
    const fits = type.union.some((each) => violations(value, each, where).length === 0);
    return fits ? [] : unless(false, JSON.stringify(type.union));
  }
  if (type.element)
    return Array.isArray(value)
      ? value.flatMap((each) => violations(each, type.element, `${where}[]`))
      : unless(false, 'an array');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return unless(false, 'an object');
  const found = [];
  for (const name in type.fields)
    if (!type.fields[name].isOptional && !(name in value)) found.push(`${where}.${name} is missing`);
  for (const name in value) {
    const inner = type.fields[name]?.type ?? type.others;
    found.push(...(inner ? violations(value[name], inner, `${where}.${name}`) : [`${where}.${name} is unknown`]));
  }
  return found;
}

/** Of a custom request or event, only the envelope is known. */
export function violationsIn(message) {
  const name = message.command ?? message.event ?? '';
  const kind = { request: 'Request', response: 'Response', event: 'Event' }[message.type];
  if (!kind) return [`${message.type} is no type of message`];
  const type = message.success === false ? 'ErrorResponse' : (typeNamed(name, kind) ?? kind);
  return violations(message, type, `${name} ${message.type}`);
}
