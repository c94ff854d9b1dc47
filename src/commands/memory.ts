import type { Children } from '../debug/values/rows';
import { histogramText, type ClassCount } from '../diagnostics/heap/classSizes';
import { classHistogram } from '../diagnostics/heap/histogram';
import { liveObjects } from '../diagnostics/heap/liveObjects';
import { MAX_REFERRERS, referrersOf, withOwnReferrers } from '../diagnostics/heap/referrers';
import { isJdkClass } from '../java/descriptors';
import type { ObjectId } from '../jdwp/ids';
import { asObject, type Reference } from '../jdwp/values';
import { UserError } from '../util/errors';
import { invoke } from '../vm/calls/invoke';
import { PinSet } from '../vm/heap/pins';
import type { HeldThread } from '../vm/threads/frame';
import { classesOf, counted, matchesPattern, nameOf, objectOf, positionOf } from './arguments';
import { perJvm, type Action, type Host } from './host';
import { listing, pageOf } from './listing';
import { filtered } from './objectFilter';
import { firstWord } from './table';

/** The agent keeps an id for each object that it has named. */
const MAX_INSTANCES = 100_000;
const [HISTOGRAM_ROWS, GROWN_ROWS] = [30, 5];
const RUNTIME = 'Ljava/lang/Runtime;';

const uncollectable = perJvm(() => new Map<ObjectId, PinSet>());

/** Calls methods of the program's `Runtime`, on a spare thread if none has stopped at an event. */
async function heapFigures(host: Host, collectsFirst: boolean): Promise<string> {
  const {
    debuggee: { vm },
    position,
    pastStop,
    signal,
  } = host;
  const type = await vm.types.core(RUNTIME);
  const ask = async (thread: HeldThread): Promise<number[]> => {
    const call = async (name: string, returns: string, receiver?: Reference): ReturnType<typeof invoke> =>
      invoke(vm, thread, { method: await type.findMethod(name, `()${returns}`), receiver, args: [] }, signal);
    const runtime = asObject(await call('getRuntime', RUNTIME));
    if (collectsFirst) await call('gc', 'V', runtime);
    const sizes = await Promise.all(['freeMemory', 'totalMemory', 'maxMemory'].map((name) => call(name, 'J', runtime)));
    return sizes.map(({ value }) => Number(value));
  };
  const [free = 0, total = 0, max = 0] = await (!pastStop && position?.stop.thread.isAtEvent
    ? ask(position.stop.thread)
    : vm.spare.borrow(ask));
  const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`;
  return `Used: ${megabytes(total - free)}, free: ${megabytes(free)}, total: ${megabytes(total)}, max: ${megabytes(max)}`;
}

/** A leak of small objects is far down the table, and the JDK's classes only say what it is made of. */
function growthLines(classes: readonly ClassCount[]): string[] {
  const grown = classes
    .filter(({ name, change = 0 }) => change > 0 && !isJdkClass(name) && !name.endsWith('[]'))
    .sort((a, b) => (b.change ?? 0) - (a.change ?? 0))
    .slice(0, GROWN_ROWS)
    .map(({ name, change }) => `${name} +${change}`);
  return grown.length > 0 ? [`Grown most, outside the JDK: ${grown.join(', ')}`] : [];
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
    const visited = new Set([object.value]);
    const children: Children = {
      indexed: rows.length,
      rows: (inspector, page) =>
        Promise.all(pageOf(rows, page).map((row) => withOwnReferrers(debuggee, inspector, row, visited))),
    };
    if (rows.length === 0) return `No object and no variable of a stopped thread holds ${name}.`;
    return {
      text: `${rows.length >= MAX_REFERRERS ? 'The first ' : ''}${counted(rows.length, 'referrer')} of ${name}`,
      children,
    };
  },

  async histogram({ debuggee, signal }, pattern) {
    const classes = (await classHistogram(debuggee, signal)).filter(({ name }) => matchesPattern(pattern, name));
    if (classes.length === 0) return `No class that matches ${pattern} has objects.`;
    const more = classes.length - HISTOGRAM_ROWS;
    if (more <= 0) return histogramText(classes, HISTOGRAM_ROWS);
    const table = `${histogramText(classes, HISTOGRAM_ROWS)}\n… and ${more} more. Give a pattern to see them.`;
    return [...growthLines(classes), table].join('\n');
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
