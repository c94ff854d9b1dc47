import path from 'node:path';
import type { Completion } from '../eval/completions';
import { withoutPackage } from '../java/descriptors';
import { escapeUnprintable } from '../java/literals';
import { typedName } from '../java/source/sourceHeader';
import { isGone } from '../jdwp/errors';
import { UserError } from '../util/errors';
import { expecting } from '../util/failures';
import { threadGroups } from '../vm/threads/threadGroups';
import { isSynthetic } from '../vm/types/typeMirror';
import { classesOf, nameOf } from './arguments';
import type { Host } from './host';
import { marksOf } from './marks';
import { commandsOf, findCommand, namesOf, type Argument } from './table';

const MAX_CLASSES = 500;

export interface Completions {
  readonly found: readonly Completion[];
  /** How many characters before the cursor they replace. */
  readonly length: number;
}

/** `before` is the line up to the cursor, without its colon. */
export async function completeCommand(host: Host, before: string): Promise<Completions> {
  const words = [...before.matchAll(/\S+(?=\s)/g)];
  const typed = /\S*$/.exec(before)?.[0] ?? '';
  const matching = (found: readonly Completion[]): Completions => ({
    found: [...new Map(found.filter(({ name }) => name.startsWith(typed)).map((each) => [each.name, each])).values()],
    length: typed.length,
  });
  if (!words[0])
    return matching(
      commandsOf('console').flatMap((command) =>
        namesOf(command).map((name) => ({ name, kind: 'keyword', detail: command.help }) as const),
      ),
    );

  const { words: fixed = [], takes = [] } = findCommand(words[0][0]) ?? {};
  const given = words.slice(1).filter(([word]) => !fixed.includes(word));
  const rest = takes.findIndex((kind) => kind === 'expression' || kind === 'command');
  if (rest >= 0 && given.length >= rest) {
    const text = before.slice(given[rest]?.index ?? before.length - typed.length);
    return takes[rest] === 'command' ? completeCommand(host, text) : completeJava(host, text.replace(/^if\s+/, ''));
  }
  const kind = takes[given.length];
  return matching([
    ...(given.length === 0 ? fixed.map((name) => ({ name, kind: 'keyword' }) as const) : []),
    ...((kind && (await candidates(host, kind, typed).catch(expecting(isGone, UserError)))) ?? []),
  ]);
}

async function completeJava(host: Host, text: string): Promise<Completions> {
  const { position, signal } = host;
  return {
    found: position ? await host.debuggee.expressions.completions(position.stop, position.frame, text, signal) : [],
    length: typedName(text).length,
  };
}

function completionsOf(kind: Completion['kind'], named: readonly { readonly name: string }[]): Completion[] {
  return named.map(({ name }) => ({ name: escapeUnprintable(name), kind }));
}

async function candidates(host: Host, kind: Argument, typed: string): Promise<Completion[]> {
  const { vm, threads, context } = host.debuggee;
  if (kind === 'mark') return completionsOf('variable', await marksOf(host));
  if (kind === 'group') return completionsOf('variable', await threadGroups(vm));
  if (kind === 'thread') {
    const quoted = (await threads.list()).map(({ name }) => ({ name: /\s/.test(name) ? `"${name}"` : name }));
    return completionsOf('variable', quoted);
  }
  if (kind === 'file' || kind === 'number' || !typed) return [];

  const members = async (): Promise<{ name: string }[]> => {
    const className = typed.slice(0, typed.lastIndexOf('.'));
    const [type] = await classesOf(host, 'class', className);
    const all = await (kind === 'field' ? type.fields() : type.methods());
    return all.filter((member) => !isSynthetic(member)).map(({ name }) => ({ name: `${className}.${name}` }));
  };
  const [loaded, files, inside = []] = await Promise.all([
    vm.types.loaded((signature) => /^L[^.]*$/.test(signature) && !signature.includes('$$')),
    // Breakpoints are mostly set before their classes are loaded.
    kind === 'class' ? [] : context.sources.allFiles(),
    kind !== 'class' && typed.includes('.') ? members().catch(expecting(UserError)) : [],
  ]);
  const names = [
    ...loaded.map(nameOf).flatMap((name) => [name, withoutPackage(name)]),
    ...files.map((file) => path.parse(file).name),
  ];
  const matching = names.filter((name) => name.startsWith(typed)).sort();
  const classes = matching.slice(0, MAX_CLASSES).map((name) => ({ name }));
  return [...completionsOf(kind === 'field' ? 'field' : 'method', inside), ...completionsOf('class', classes)];
}
