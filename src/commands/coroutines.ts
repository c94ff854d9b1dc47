import { offsetOf, type SuspendedCall } from '../debug/coroutines/continuations';
import { savedVariablesOf } from '../debug/coroutines/savedVariables';
import type { Debuggee } from '../debug/debuggee';
import { positionOf } from '../debug/frames';
import { threadName } from '../debug/lockNames';
import { kindOf } from '../debug/userCode';
import { Reader } from '../debug/values/reader';
import type { Row } from '../debug/values/rows';
import { findCoroutines, MAX_READ, type Coroutine } from '../diagnostics/coroutines';
import { placeAt, traceLine } from '../diagnostics/locks/places';
import { inlineDepthOf } from '../java/classfile/kotlinVariables';
import { withoutPackage } from '../java/descriptors';
import { sourceNameOf } from '../java/kotlinNames';
import { escapeUnprintable } from '../java/literals';
import type { ObjectId } from '../jdwp/ids';
import type { Value } from '../jdwp/values';
import { PromiseCache } from '../util/async';
import { UserError } from '../util/errors';
import { counted } from './arguments';
import type { Host, Outcome } from './host';
import { listing } from './listing';

const MAX_LINES = 200;
const MAX_CALLS = 100;
/** More coroutines than this that are alike share a line, which has the ids of this many. */
const MAX_ALIKE = 3;
const SHORT_STATES = ['running', 'suspended', 'new', 'cancelling', 'completing'] as const;

const BUILDERS: Readonly<Record<string, string>> = {
  StandaloneCoroutine: 'launch',
  DeferredCoroutine: 'async',
  BlockingCoroutine: 'runBlocking',
  ProducerCoroutine: 'produce',
  FlowProduceCoroutine: 'produce',
  ActorCoroutine: 'actor',
  RunSuspend: 'suspend main',
};

interface Entry {
  readonly coroutine: Coroutine;
  /** Its state, its place and its dispatcher. */
  readonly doing: string;
}

export async function coroutines(host: Host, argument: string): Promise<Outcome | string> {
  const { debuggee } = host;
  const done = host.progress('Looking for coroutines');
  const { coroutines: all, isPartial } = await findCoroutines(debuggee, host.signal).finally(done);
  const describer = new Describer(debuggee);
  if (argument) return details(describer, chosenAmong(all, argument));
  if (all.length === 0) return 'No coroutine is under way.';
  const entries = await Promise.all(all.map((coroutine) => describer.entryOf(coroutine)));
  const counts = SHORT_STATES.map((state) => [all.filter((each) => shortState(each) === state).length, state] as const);
  const summary = counts.flatMap(([count, state]) => (count > 0 ? `${count} ${state}` : [])).join(', ');
  const lines = tree(entries);
  return [
    `${counted(all.length, 'coroutine')}: ${summary}`,
    ...lines.slice(0, MAX_LINES),
    ...(lines.length > MAX_LINES ? [`… and ${counted(lines.length - MAX_LINES, 'more line')}.`] : []),
    ...(isPartial ? [`Only the first ${MAX_READ} were read, and some of those may lack their innermost calls.`] : []),
  ].join('\n');
}

function chosenAmong(all: readonly Coroutine[], text: string): Coroutine {
  const id = /^(?:\w*@)?(\d{1,18})$/.exec(text)?.[1];
  const named = all.filter(({ name }) => name === text.replace(/^"(.*)"$/, '$1'));
  const [found, ...others] = named.length > 0 ? named : all.filter((each) => `${each.id}` === id);
  if (!found) throw new UserError(`There is no coroutine ${text}, or it has finished. "coroutines" lists them.`);
  if (others.length > 0)
    throw new UserError(`${named.length} coroutines are called ${text}. Give an id, such as @${found.id}.`);
  return found;
}

function shortState({ state, thread }: Coroutine): (typeof SHORT_STATES)[number] {
  return state !== 'active' ? state : thread === undefined ? 'suspended' : 'running';
}

function titleOf({ className, name }: Coroutine): string {
  const simple = withoutPackage(className);
  const builder = BUILDERS[simple.replace(/^Lazy/, '')] ?? simple;
  return escapeUnprintable(name === undefined ? builder : `${builder} "${name}"`);
}

/** Children stand below their parent. Those of coroutines that share a line are listed together. */
function tree(entries: readonly Entry[]): string[] {
  const ids = new Set(entries.map(({ coroutine }) => coroutine.id));
  const children = grouped(entries, ({ coroutine: { parent } }) => (parent && ids.has(parent) ? parent : undefined));
  const lines: string[] = [];
  const add = (siblings: readonly Entry[], depth: number): void => {
    const sorted = siblings.toSorted((a, b) => Number(a.coroutine.id - b.coroutine.id));
    const alike = grouped(sorted, ({ coroutine, doing }) => `${titleOf(coroutine).replace(/\d+/g, '')} ${doing}`);
    const rows = [...alike.values()].flatMap((all) => (all.length > MAX_ALIKE ? [all] : all.map((one) => [one])));
    for (const row of rows) {
      lines.push('  '.repeat(depth) + lineOf(row));
      const below = row.flatMap(({ coroutine }) => children.get(coroutine.id) ?? []);
      if (depth < MAX_LINES) add(below, depth + 1);
    }
  };
  add(children.get(undefined) ?? [], 0);
  return lines;
}

function lineOf(row: readonly Entry[]): string {
  const [{ coroutine, doing }] = row as [Entry];
  if (row.length === 1) return `@${coroutine.id} ${titleOf(coroutine)}: ${doing}`;
  const title = titleOf(coroutine);
  const isSame = row.every((each) => titleOf(each.coroutine) === title);
  const some = row.slice(0, MAX_ALIKE).map((each) => `@${each.coroutine.id}`);
  return `${row.length} × ${isSame ? title : title.replace(/\d+/g, '…')} (${some.join(', ')}, …): ${doing}`;
}

function grouped<Key extends ObjectId | string | undefined>(
  entries: readonly Entry[],
  keyOf: (entry: Entry) => Key,
): Map<Key, Entry[]> {
  const groups = new Map<Key, Entry[]>();
  for (const entry of entries) if (!groups.get(keyOf(entry))?.push(entry)) groups.set(keyOf(entry), [entry]);
  return groups;
}

async function details(describer: Describer, coroutine: Coroutine): Promise<Outcome> {
  const { debuggee } = describer;
  const previews = debuggee.previews();
  const calls = await Promise.all(
    coroutine.calls.slice(0, MAX_CALLS).map(async (call) => {
      const [place, rows] = await Promise.all([describer.placeOf(call), rowsOf(debuggee, call)]);
      const values = await Promise.all(rows.map(async ({ name, value }) => `${name} = ${await previews.line(value)}`));
      const row: Row = { name: place.text, text: '', children: listing(rows) };
      return { row, lines: [`  at ${place.text}`, ...values.map((value) => `      ${value}`)] };
    }),
  );
  const more = coroutine.calls.length - calls.length;
  const text = [
    lineOf([await describer.entryOf(coroutine)]),
    ...calls.flatMap(({ lines }) => lines),
    ...(more > 0 ? [`… and ${counted(more, 'more call')}.`] : []),
    ...(coroutine.thread === undefined ? [] : ['Its calls are on the stack of that thread, which "where" shows.']),
  ];
  return { text: text.join('\n'), children: listing(calls.map(({ row }) => row).filter((row) => row.children)) };
}

async function rowsOf({ vm }: Debuggee, call: SuspendedCall): Promise<{ name: string; value: Value }[]> {
  return (await savedVariablesOf(new Reader(vm), call)).flatMap(({ name, value }) => {
    const source = sourceNameOf(name);
    // What inline functions and the compiler saved is not the call's own.
    if (source.kind === 'hidden' || /^\$(i\$|completion$)/.test(name) || inlineDepthOf(name) > 0) return [];
    return [{ name: escapeUnprintable(source.kind === 'variable' ? source.name : 'this'), value }];
  });
}

/** Thousands of coroutines wait at the same few places. */
class Describer {
  private readonly places = new PromiseCache<string, { text: string; isOwn: boolean }>();

  constructor(readonly debuggee: Debuggee) {}

  async entryOf(coroutine: Coroutine): Promise<Entry> {
    const { state, dispatcher } = coroutine;
    const doing = (state === 'cancelling' ? 'cancelling, ' : '') + (await this.activityOf(coroutine));
    return { coroutine, doing: dispatcher ? `${doing} [${escapeUnprintable(dispatcher)}]` : doing };
  }

  placeOf(call: SuspendedCall): Promise<{ text: string; isOwn: boolean }> {
    const { vm, context } = this.debuggee;
    const location = call.method.location(offsetOf(call));
    return this.places.get(`${location.type} ${location.method} ${location.index}`, async () => {
      const [place, { fileName, line }, kind] = await Promise.all([
        placeAt(vm, location),
        positionOf(call.method, location.index, context.sources, 'glance'),
        kindOf(call.method, context),
      ]);
      const text = traceLine({ ...place, fileName: fileName && escapeUnprintable(fileName), line });
      return { text, isOwn: kind === 'user' };
    });
  }

  private async activityOf({ state, thread, calls }: Coroutine): Promise<string> {
    if (thread !== undefined) return `running on "${await threadName(this.debuggee.vm, thread)}"`;
    const places = await Promise.all(calls.map((call) => this.placeOf(call)));
    const place = places.find(({ isOwn }) => isOwn) ?? places[0];
    const at = place ? ` at ${place.text}` : '';
    if (state === 'new') return `new${at}`;
    if (state === 'completing' || (state === 'cancelling' && !place)) return 'waiting for its children';
    return calls.length === 1 && !calls[0]?.point ? `waiting to start${at}` : `suspended${at}`;
  }
}
