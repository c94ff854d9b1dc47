import { hasOwnToString } from '../debug/values/children';
import { DOCUMENT_LIMITS, jsonDocument, valueDocument } from '../debug/values/documents/documents';
import { Inspector } from '../debug/values/inspector';
import { scopesOf } from '../debug/values/scopes';
import { escapeLines, escapeUnprintable, stringLiteral } from '../java/literals';
import { primitiveBoxedBy } from '../java/primitives';
import { asObject, type Value } from '../jdwp/values';
import { UserError } from '../util/errors';
import { isPresent } from '../vm/heap/pastHeap';
import { positionOf, previewOf, valueOf } from './arguments';
import type { Action, Host, Outcome } from './host';
import { misuse } from './table';

const TEXT_LIMIT = 100_000;
const VALUE_LIMIT = 2000;

/** An object's `toString()`, as in jdb. Where a class has none or it fails, the preview tells more. */
async function printed(host: Host, value: Value): Promise<string> {
  const { debuggee, position, signal } = host;
  if (value.tag === 'V') return '<void value>';
  const object = asObject(value);
  if (host.pastStop && (object?.tag !== 's' || isPresent(value))) return previewOf(host, value);
  const previews = debuggee.previews();
  if (!object) return previews.line(value);
  if (object.tag === 's') return stringLiteral(await previews.reader.text(object, TEXT_LIMIT));
  const inspector = position && new Inspector(debuggee, position.stop, signal);
  const type = await debuggee.vm.types.of(object);
  const isBox = primitiveBoxedBy(await type.name());
  if (isBox || !inspector || !(await hasOwnToString(type))) return previews.line(value);
  return inspector.evaluateOn(object, 'toString()').then(
    async (text) => stringLiteral(await previews.reader.text(text, TEXT_LIMIT)),
    async (error: Error) => {
      if (!(error instanceof UserError)) throw error;
      return `${await previews.line(value)} <toString() failed: ${error.message.split('\n')[0]}>`;
    },
  );
}

async function print(host: Host, expression: string): Promise<Outcome> {
  const value = await valueOf(host, 'print', expression);
  return { text: ` ${expression} = ${await printed(host, value)}`, value };
}

const showing =
  (command: 'view' | 'json', documentOf: typeof valueDocument): Action =>
  async (host, expression) => {
    const value = await valueOf(host, command, expression);
    const limits = { ...DOCUMENT_LIMITS, values: VALUE_LIMIT, characters: TEXT_LIMIT };
    const past = host.pastStop?.thread.past?.();
    const { text, cut } = await documentOf(host.debuggee.vm, value, limits, host.signal, past);
    return escapeLines(cut ? `${text}\n${cut}` : text);
  };

export const valueActions = {
  print,
  view: showing('view', valueDocument),
  json: showing('json', jsonDocument),

  set(host, assignment) {
    if (!/[^=!]=(?!=)|\+\+|--/.test(assignment)) throw misuse('set');
    return print(host, assignment);
  },

  async dump(host, expression) {
    const value = await valueOf(host, 'dump', expression);
    return { text: ` ${expression} = ${await previewOf(host, value)}`, value };
  },

  async locals(host) {
    const { stop, frame } = positionOf(host);
    const inspector = new Inspector(host.debuggee, stop, host.signal);
    const [locals] = await scopesOf(frame, host.debuggee.vm, host.debuggee.context.sources);
    const rows = (await locals?.children.rows(inspector, {})) ?? [];
    const lines = rows.map(async (row) => `${escapeUnprintable(row.name)} = ${(await inspector.show(row)).text}`);
    return { text: (await Promise.all(lines)).join('\n') || 'No local variables', children: locals?.children };
  },
} satisfies Record<string, Action>;
