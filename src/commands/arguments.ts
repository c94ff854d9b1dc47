// From what the user typed to the threads, classes and objects that it means.
import { namesClass } from '../debug/breakpoints/functionLocator';
import { matchesWildcard } from '../debug/userCode';
import { Inspector } from '../debug/values/inspector';
import { isJdkClass, STRING, typeName } from '../java/descriptors';
import { escapeUnprintable } from '../java/literals';
import { orMissing } from '../jdwp/errors';
import type { ObjectId, ThreadId } from '../jdwp/ids';
import { asObject, reference, type ObjectTag, type Reference, type Value } from '../jdwp/values';
import { UserError } from '../util/errors';
import type { TypeMirror } from '../vm/types/typeMirror';
import type { Vm } from '../vm/vm';
import type { Host, Position } from './host';
import { misuse, type CommandName } from './table';

/** An object as a preview names it, with or without its class. */
export const OBJECT_ID = /^[\p{ID_Continue}$.[\]]*@(\d{1,18})$/u;
const TAGS: Readonly<Record<string, ObjectTag>> = { [STRING]: 's', 'Ljava/lang/Class;': 'c' };

export function positionOf({ position }: Host): Position {
  if (!position) throw new UserError('No thread is stopped. Pause the program, or stop at a breakpoint.');
  return position;
}

/** An id needs no stopped thread. */
export async function valueOf(host: Host, command: CommandName, text: string): Promise<Value> {
  if (!text) throw misuse(command);
  const id = OBJECT_ID.exec(text)?.[1];
  if (id) return objectWithId(host.debuggee.vm, BigInt(id) as ObjectId);
  const { stop, frame } = positionOf(host);
  return host.debuggee.expressions.atStop(stop, frame, text, 'console', host.signal);
}

/** In the past, it is of that time, or says that it is not. */
export async function previewOf({ debuggee, pastStop, signal }: Host, value: Value): Promise<string> {
  if (!pastStop) return debuggee.previews().line(value);
  return (await new Inspector(debuggee, pastStop, signal).show({ name: '', value })).text;
}

export async function objectOf(host: Host, command: CommandName, text: string): Promise<Reference> {
  const value = await valueOf(host, command, text);
  const object = asObject(value);
  if (!object) throw new UserError(`${text} is ${await previewOf(host, value)}, and "${command}" needs an object.`);
  return object;
}

async function objectWithId(vm: Vm, id: ObjectId): Promise<Reference> {
  const type = id === 0n ? undefined : await vm.types.of(reference(id)).catch(orMissing(undefined));
  if (!type) throw new UserError(`There is no object @${id}. It may have been garbage collected.`);
  return reference(id, type.isArray ? '[' : (TAGS[await type.signature()] ?? 'L'));
}

/** In the past, the current thread is among them even if it has ended since. */
export async function listedThreads({ debuggee }: Host): Promise<readonly { id: ThreadId; name: string }[]> {
  const [all, shown] = [await debuggee.threads.list(), debuggee.history.visit?.shown];
  if (!shown || all.some(({ id }) => id === shown.stop.thread.id)) return all;
  return [{ id: shown.stop.thread.id, name: escapeUnprintable(shown.threadName) }, ...all];
}

/** Takes a name, or a number in any of the ways that versions of jdb write it: 12, 0xc or t@12. */
export async function threadOf(host: Host, text: string): Promise<ThreadId> {
  const { threads } = host;
  const listed = await listedThreads(host);
  // A thread gets its number when it is first shown.
  for (const { id } of listed) threads.numberOf(id);
  const numbered = threads.find(Number(text.replace(/^t@/, '')));
  if (numbered !== undefined) return numbered;
  const [named, ...others] = listed.filter(({ name }) => name === text.replace(/^"(.*)"$/, '$1'));
  if (!named) throw new UserError(`There is no thread ${text}. "threads" lists their numbers and names.`);
  if (others.length > 0) throw new UserError(`Several threads are called ${text}. Give a number from "threads".`);
  return named.id;
}

/** The threads that `[THREAD|all]` means. */
export async function threadsOf(host: Host, text: string): Promise<ThreadId[]> {
  if (text === 'all') return (await listedThreads(host)).map(({ id }) => id);
  return [text ? await threadOf(host, text) : positionOf(host).stop.thread.id];
}

/** Splits at spaces, except those in double quotes. */
export function wordsOf(text: string): string[] {
  return text.match(/"[^"]*"|\S+/g) ?? [];
}

export function nameOf({ knownSignature = '' }: TypeMirror): string {
  return escapeUnprintable(typeName(knownSignature));
}

/** A pattern with wildcards must match the whole name. Any other text may be anywhere in it. */
export function matchesPattern(pattern: string, className: string): boolean {
  return pattern.includes('*') ? matchesWildcard(pattern, className) : className.includes(pattern);
}

/** The loaded class of a simple, nested or qualified name: one for each loader that has defined it. */
export async function classesOf(
  { debuggee }: Host,
  command: CommandName,
  text: string,
): Promise<[TypeMirror, ...TypeMirror[]]> {
  if (!text || /\s/.test(text)) throw misuse(command);
  const written = text.replace(/^\*\./, '');
  const found = await debuggee.vm.types.loaded((signature) => namesClass(written, typeName(signature)));
  const preferences: ((name: string) => boolean)[] = [
    (name) => name.replaceAll('$', '.') === written.replaceAll('$', '.'),
    (name) => !isJdkClass(name),
    (name) => /^java\.[^$]*$/.test(name),
    () => true,
  ];
  const [first, ...others] =
    preferences.map((test) => found.filter((type) => test(nameOf(type)))).find(({ length }) => length > 0) ?? [];
  if (!first) throw new UserError(`No class ${text} is loaded. "classes PATTERN" lists those that are.`);
  const names = [...new Set([first, ...others].map(nameOf))].sort();
  if (names.length > 1) throw new UserError(`${text} may mean ${names.slice(0, 10).join(' or ')}. Qualify the name.`);
  return [first, ...others];
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
