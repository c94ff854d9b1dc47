import type { Debuggee } from '../debug/debuggee';
import { exceptionText } from '../debug/exceptions/exceptionDetails';
import { threadName } from '../debug/lockNames';
import { GENERATED, JDK_PATTERNS, matchesWildcard } from '../debug/userCode';
import { placeAt } from '../diagnostics/locks/places';
import { isJdkClass, typeName } from '../java/descriptors';
import { escapeUnprintable } from '../java/literals';
import type { EventOf, Modifier } from '../jdwp/events';
import { ANY_TYPE, type Location, type ThreadId } from '../jdwp/ids';
import { UserError } from '../util/errors';
import { RequestGroup, type Verdict } from '../vm/events/eventRequests';
import type { HeldThread } from '../vm/threads/frame';
import { matchesPattern, positionOf, threadOf } from './arguments';
import { perJvm, type Action, type Host } from './host';
import { misuse } from './table';

const FORM = /^(go\s+)?(methods|method\s+exits?|classes|threads|exceptions)(?:\s+(.+))?$/;

/** Sends the requests of one trace. */
type Tracer = (requests: RequestGroup) => Promise<unknown>;

const traces = perJvm(() => new Map<string, { text: string; tracer: Tracer; requests: RequestGroup }>());

async function located(
  { vm }: Debuggee,
  { thread, location }: { thread: ThreadId; location: Location },
): Promise<string> {
  const [name, { className, methodName, line, bci }] = await Promise.all([
    threadName(vm, thread),
    placeAt(vm, location),
  ]);
  return `"thread=${name}", ${className}.${methodName}(), line=${line ?? -1} bci=${bci}`;
}

/** With `only`, the trace ends when that frame returns. */
function methodTracer(
  host: Host,
  options: { stops: boolean; entries: boolean; thread?: ThreadId; only?: { location: Location; height: number } },
): Tracer {
  const { debuggee } = host;
  const { vm, context } = debuggee;
  const { stops, entries, thread, only } = options;
  return (requests) => {
    const { skipClasses } = context.stepFilters();
    const skipsJdk = skipClasses.includes('$JDK');
    const forAgent = [
      ...(skipsJdk ? JDK_PATTERNS : []),
      ...skipClasses.filter((each) => /^(\*?[^*$][^*]*|[^*]+\*)$/.test(each)),
    ];
    const modifiers: Modifier[] = [
      ...(thread === undefined ? [] : [{ kind: 'threadOnly', thread } as const]),
      ...(only
        ? [{ kind: 'classOnly', type: only.location.type } as const]
        : forAgent.map((pattern) => ({ kind: 'classExclude', pattern }) as const)),
    ];
    const isWanted = async ({ location }: { location: Location }, held: HeldThread): Promise<boolean> => {
      if (only) return location.method === only.location.method && (await held.frameCount()) <= only.height;
      const name = await vm.types.mirror(location).name();
      const isSkipped = (skipsJdk && isJdkClass(name)) || skipClasses.some((each) => matchesWildcard(each, name));
      return !isSkipped && !GENERATED.test(name);
    };
    const handle = async (
      event: EventOf<'methodEntry' | 'methodExitWithValue'>,
      held: HeldThread,
    ): Promise<Verdict> => {
      if (!(await isWanted(event, held))) return undefined;
      if (only) end(host, 'methods');
      const value = 'value' in event ? event.value : undefined;
      const text =
        value && `return value = ${value.tag === 'V' ? '<void value>' : await debuggee.previews().line(value)}`;
      const description = value ? 'Method exited' : 'Method entered';
      if (!stops)
        return context.listener.message(`${description}: ${text ? `${text}, ` : ''}${await located(debuggee, event)}`);
      const values = value && value.tag !== 'V' ? [{ label: 'Returned', name: '$return', value }] : [];
      const suspendAll = context.settings().suspend === 'all';
      return { reason: 'function breakpoint', description, text, suspendAll, values: Promise.resolve(values) };
    };
    return Promise.all([
      entries && requests.add({ kind: 'methodEntry', modifiers, handle }),
      requests.add({ kind: 'methodExitWithValue', modifiers, handle }),
    ]);
  };
}

function classTracer({ context }: Debuggee, pattern: string): Tracer {
  const report = (verb: string) => (event: { signature: string }) => {
    const name = typeName(event.signature);
    if (matchesPattern(pattern, name)) context.listener.message(`Class ${verb}: ${escapeUnprintable(name)}`);
  };
  return (requests) =>
    Promise.all([
      requests.add({ kind: 'classPrepare', modifiers: [], observe: report('loaded') }),
      requests.add({ kind: 'classUnload', modifiers: [], observe: report('unloaded') }),
    ]);
}

/** The thread is held while its name is read, or a short-lived one would be gone by then. */
function threadTracer({ vm, context }: Debuggee): Tracer {
  const modifiers: Modifier[] = vm.agent.has('virtualThreads') ? [{ kind: 'platformThreadsOnly' }] : [];
  const report = (verb: string) => async (event: { thread: ThreadId }) =>
    context.listener.message(`Thread ${verb}: "${await threadName(vm, event.thread)}"`);
  return (requests) =>
    Promise.all([
      requests.add({ kind: 'threadStart', modifiers, handle: report('started') }),
      requests.add({ kind: 'threadDeath', modifiers, handle: report('ended') }),
    ]);
}

function exceptionTracer(debuggee: Debuggee, pattern: string): Tracer {
  const handle = async (event: EventOf<'exception'>): Promise<void> => {
    const [className, text, where] = await Promise.all([
      debuggee.vm.types.of(event.exception).then((type) => type.name()),
      exceptionText(debuggee.vm, event.exception),
      located(debuggee, event),
    ]);
    if (matchesPattern(pattern, className)) debuggee.context.listener.message(`Exception thrown: ${text}, ${where}`);
  };
  const modifiers: Modifier[] = [{ kind: 'exceptionOnly', type: ANY_TYPE, caught: true, uncaught: true }];
  return (requests) => requests.add({ kind: 'exception', modifiers, handle });
}

async function tracerFor(host: Host, what: string, detail: string, stops: boolean): Promise<Tracer> {
  if (what === 'classes') return classTracer(host.debuggee, detail);
  if (what === 'threads') return threadTracer(host.debuggee);
  if (what === 'exceptions') return exceptionTracer(host.debuggee, detail);
  if (!what.endsWith('exit')) {
    const thread = detail ? await threadOf(host, detail) : undefined;
    return methodTracer(host, { stops, entries: what === 'methods', thread });
  }
  const { thread } = detail ? await host.debuggee.stops.of(await threadOf(host, detail)) : positionOf(host).stop;
  const [{ location }, height] = await Promise.all([thread.frame(0), thread.frameCount()]);
  return methodTracer(host, { stops, entries: false, thread: thread.id, only: { location, height } });
}

/** All three traces of methods share one place. */
function keyOf(what: string): string {
  return what.startsWith('method') ? 'methods' : what;
}

function end(host: Host, key: string): void {
  traces(host).get(key)?.requests.clear();
  traces(host).delete(key);
}

async function begin(host: Host, key: string, text: string, tracer: Tracer): Promise<void> {
  end(host, key);
  const requests = new RequestGroup(host.debuggee.vm.requests);
  traces(host).set(key, { text, tracer, requests });
  await tracer(requests);
}

function summary(host: Host): string {
  return [...traces(host).values()].map(({ text }) => `Tracing: ${text}`).join('\n') || 'Nothing is traced.';
}

export const traceActions = {
  async trace(host, argument) {
    if (!argument) return summary(host);
    const [, go, what, detail = ''] = FORM.exec(argument) ?? [];
    if (!what) throw misuse('trace');
    await begin(host, keyOf(what), argument, await tracerFor(host, what, detail, !go));
    return summary(host);
  },

  untrace(host, argument) {
    const what = FORM.exec(argument)?.[2];
    if (argument && !what) throw misuse('untrace');
    for (const key of what ? [keyOf(what)] : [...traces(host).keys()]) end(host, key);
    return summary(host);
  },

  async exclude(host, argument) {
    const { context } = host.debuggee;
    if (argument) {
      const skipClasses = argument === 'none' ? [] : argument.split(/[\s,]+/).filter(Boolean);
      host.updateSettings({ stepFilters: { ...context.settings().stepFilters, skipClasses } });
      if (context.stepFilters() !== context.settings().stepFilters)
        throw new UserError('The launch configuration has its own "stepFilters". Change them there, or remove them.');
      const running = traces(host).get('methods');
      if (running) await begin(host, 'methods', running.text, running.tracer);
    }
    return `Excluded: ${context.stepFilters().skipClasses.join(', ') || 'none'}`;
  },
} satisfies Record<string, Action>;
