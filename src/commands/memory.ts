import type { Children, Page, Row } from '../debug/values/rows';
import { classHistogram } from '../diagnostics/heap/histogram';
import { liveObjects } from '../diagnostics/heap/liveObjects';
import { MAX_REFERRERS, referrersOf, withOwnReferrers } from '../diagnostics/heap/referrers';
import { isJdwpError } from '../jdwp/errors';
import type { ObjectId } from '../jdwp/ids';
import { asObject, type Reference } from '../jdwp/values';
import { UserError } from '../util/errors';
import type { HeldThread } from '../vm/heldThread';
import { invoke } from '../vm/invoke';
import { PinSet } from '../vm/pins';
import { classesOf, counted, matchesPattern, nameOf, objectOf, positionOf } from './arguments';
import { perJvm, type Action, type Host } from './host';
import { firstWord, misuse } from './table';

/** The agent keeps an id for each object that it has named. */
const MAX_INSTANCES = 100_000;
const FILTERED_AT_ONCE = 200;
const HISTOGRAM_ROWS = 30;
const RUNTIME = 'Ljava/lang/Runtime;';

const uncollectable = perJvm(() => new Map<ObjectId, PinSet>());

function pageOf<T>(items: readonly T[], { filter, start = 0, count }: Page): readonly T[] {
  return filter === 'named' ? [] : items.slice(start, count ? start + count : undefined);
}

function listing(rows: readonly Row[]): Children | undefined {
  return rows.length > 0 ? { indexed: rows.length, rows: (_, page) => Promise.resolve(pageOf(rows, page)) } : undefined;
}

/** An object at which the filter fails does not match. If it fails at all of the first ones, it is the filter's fault. */
async function filtered(
  host: Host,
  objects: readonly Reference[],
  filter: string,
): Promise<{ matching: Reference[]; failures: Error[] }> {
  const test = host.debuggee.expressions.objectFilter(positionOf(host).stop, filter, host.signal);
  const [matching, failures]: [Reference[], Error[]] = [[], []];
  const note = (error: Error): boolean => {
    if (!(error instanceof UserError) && !isJdwpError(error, 'INVALID_OBJECT')) throw error;
    failures.push(error);
    return false;
  };
  // In batches, so that a cancel takes effect soon and memory stays bounded.
  for (let start = 0; start < objects.length; start += FILTERED_AT_ONCE) {
    const batch = objects.slice(start, start + FILTERED_AT_ONCE);
    const verdicts = await Promise.all(batch.map((object) => test(object).catch(note)));
    if (start === 0 && failures[0] && failures.length === batch.length) throw failures[0];
    matching.push(...batch.filter((_, at) => verdicts[at]));
  }
  return { matching, failures };
}

/** Calls methods of the program's `Runtime`, on a spare thread if none has stopped at an event. */
async function heapFigures({ debuggee: { vm }, position, signal }: Host, collectsFirst: boolean): Promise<string> {
  const type = await vm.types.core(RUNTIME);
  const ask = async (thread: HeldThread): Promise<number[]> => {
    const call = async (name: string, returns: string, receiver?: Reference): ReturnType<typeof invoke> =>
      invoke(thread, { method: await type.findMethod(name, `()${returns}`), receiver, args: [] }, signal);
    const runtime = asObject(await call('getRuntime', RUNTIME));
    if (collectsFirst) await call('gc', 'V', runtime);
    const sizes = await Promise.all(['freeMemory', 'totalMemory', 'maxMemory'].map((name) => call(name, 'J', runtime)));
    return sizes.map(({ value }) => Number(value));
  };
  const [free = 0, total = 0, max = 0] = await (position?.stop.thread.isAtEvent
    ? ask(position.stop.thread)
    : vm.spare.borrow(ask));
  const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`;
  return `Used: ${megabytes(total - free)}, free: ${megabytes(free)}, total: ${megabytes(total)}, max: ${megabytes(max)}`;
}

export const memoryActions = {
  async instances(host, argument) {
    const [className, rest] = firstWord(argument);
    const filter = rest.replace(/^(if|where)\s+/, '');
    if (filter) positionOf(host);
    const types = await classesOf(host, 'instances', className);
    const { objects, total } = await liveObjects(host.debuggee.vm, types, MAX_INSTANCES);
    const { matching, failures } = filter ? await filtered(host, objects, filter) : { matching: objects, failures: [] };
    const text = [
      `${counted(filter ? matching.length : total, 'instance')} of ${nameOf(types[0])}`,
      filter && ` where ${filter}`,
      total > objects.length && `. Only the first ${objects.length} were ${filter ? 'tested' : 'listed'}`,
      failures[0] && `. The filter failed at ${counted(failures.length, 'other')}: ${failures[0].message}`,
    ];
    return {
      text: text.filter(Boolean).join(''),
      children: listing(matching.map((value, index) => ({ name: `[${index}]`, value }))),
    };
  },

  async referrers(host, expression) {
    const { debuggee } = host;
    const object = await objectOf(host, 'referrers', expression);
    const [rows, name] = await Promise.all([referrersOf(debuggee, object), debuggee.previews().brief(object)]);
    const children: Children = {
      indexed: rows.length,
      rows: (inspector, page) =>
        Promise.all(pageOf(rows, page).map((row) => withOwnReferrers(debuggee, inspector, row))),
    };
    if (rows.length === 0) return `No object and no variable of a stopped thread holds ${name}.`;
    return {
      text: `${rows.length >= MAX_REFERRERS ? 'The first ' : ''}${counted(rows.length, 'referrer')} of ${name}`,
      children,
    };
  },

  async mark(host, argument) {
    const { expressions } = host.debuggee;
    const [name, rest] = firstWord(argument);
    if (!name) {
      const rows = Object.entries(expressions.marks()).map(([mark, value]) => ({
        name: mark,
        expression: mark,
        value,
      }));
      return { text: counted(rows.length, 'mark'), children: listing(rows) };
    }
    if (!/^[\p{ID_Start}_][\p{ID_Continue}$]*$/u.test(name) || !rest) throw misuse('mark');
    const { stop, frame } = positionOf(host);
    const value = await objectOf(host, 'mark', rest.replace(/^=\s*/, ''));
    await expressions.mark(stop, frame, name, value, host.signal);
    return { text: `${name} = ${await host.debuggee.previews().line(value)}`, value };
  },

  unmark({ debuggee }, name) {
    if (!name) throw misuse('unmark');
    if (!debuggee.expressions.unmark(name)) throw new UserError(`There is no mark ${name}. "mark" lists them.`);
    return `Removed the mark ${name}.`;
  },

  async histogram({ debuggee }, pattern) {
    const classes = (await classHistogram(debuggee)).filter(({ name }) => matchesPattern(pattern, name));
    if (classes.length === 0) return `No class that matches ${pattern} has objects.`;
    const line = (count: string, change: string, name: string): string =>
      `${count.padStart(10)}${change.padStart(10)}  ${name}`;
    const more = classes.length - HISTOGRAM_ROWS;
    return [
      line('Count', 'Change', 'Class'),
      ...classes
        .slice(0, HISTOGRAM_ROWS)
        .map(({ name, count, change }) => line(`${count}`, change ? `${change > 0 ? '+' : ''}${change}` : '', name)),
      ...(more > 0 ? [`… and ${more} more. Give a pattern to see them.`] : []),
    ].join('\n');
  },

  memory: (host) => heapFigures(host, false),
  gc: (host) => heapFigures(host, true),

  async disablegc(host, expression) {
    const value = await objectOf(host, 'disablegc', expression);
    const pins = uncollectable(host).get(value.value) ?? new PinSet(host.debuggee.vm.pins);
    uncollectable(host).set(value.value, pins);
    await pins.keep(value);
    return { text: `${await host.debuggee.previews().brief(value)} is kept until "enablegc @${value.value}".`, value };
  },

  async enablegc(host, expression) {
    const { value: id } = await objectOf(host, 'enablegc', expression);
    const pins = uncollectable(host).get(id);
    if (!pins) throw new UserError(`"disablegc" does not keep ${expression}.`);
    pins.release();
    uncollectable(host).delete(id);
    return `${expression} can be collected again.`;
  },
} satisfies Record<string, Action>;
