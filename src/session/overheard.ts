import type { Notice } from '../util/async';
import type { Client } from './client';

type Told = Exclude<keyof Client, 'hasTerminal' | 'runInTerminal' | 'progress'>;

export function bothNotices(first: Notice, second: Notice | undefined): Notice {
  if (!second) return first;
  return Object.assign(() => (first(), second()), {
    update: (message: string) => (first.update(message), second.update(message)),
  });
}

/** `listener` hears all that `client` is told, after it. Only `client` is asked for anything. */
export function overheard(client: Client, listener: Client): Client {
  const both = <Name extends Told>(name: Name): Client[Name] =>
    ((...args: unknown[]): unknown => {
      const result: unknown = Reflect.apply(client[name], client, args);
      Reflect.apply(listener[name], listener, args);
      return result;
    }) as Client[Name];
  return {
    get hasTerminal() {
      return client.hasTerminal;
    },
    runInTerminal: (request, isExternal) => client.runInTerminal(request, isExternal),
    progress: (title) => bothNotices(client.progress(title), listener.progress(title)),
    say: both('say'),
    warn: both('warn'),
    buildOutput: both('buildOutput'),
    programOutput: both('programOutput'),
    compileErrors: both('compileErrors'),
    testResult: both('testResult'),
    process: both('process'),
    connected: both('connected'),
    recording: both('recording'),
    past: both('past'),
    stopped: both('stopped'),
    continued: both('continued'),
    stepRanFree: both('stepRanFree'),
    thread: both('thread'),
    carriersHeld: both('carriersHeld'),
    snapshot: both('snapshot'),
    profile: both('profile'),
    breakpoint: both('breakpoint'),
    loadedSource: both('loadedSource'),
    outdated: both('outdated'),
    vmGone: both('vmGone'),
    crashed: both('crashed'),
    exited: both('exited'),
    terminated: both('terminated'),
  };
}
