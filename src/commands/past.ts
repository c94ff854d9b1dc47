// The commands that move through a recording, and what each of the others does while the past is shown.
import { UserError } from '../util/errors';
import type { Action, Host, Outcome } from './host';
import { firstWord, misuse, type SharedCommandName } from './table';

const OF_THE_PRESENT = 'This is the present. The recording does not have it for the past.';
const FOR_THE_PRESENT = 'This applies once the program runs on from the present.';

/** `same` shows the past, or what is the same at all times. */
type Conduct = 'same' | 'present' | 'later' | { readonly refused: string };

const IN_THE_PAST: Record<SharedCommandName, Conduct> = {
  back: 'same',
  rcont: 'same',
  lastwrite: 'same',
  present: 'same',
  threads: 'same',
  threadgroup: 'same',
  suspend: 'same',
  where: 'same',
  wherei: 'same',
  print: 'same',
  dump: 'same',
  view: 'same',
  json: 'same',
  locals: 'same',
  unmark: 'same',
  disablegc: 'same',
  enablegc: 'same',
  exclude: 'same',
  unwatch: 'same',
  untrace: 'same',
  class: 'same',
  methods: 'same',
  fields: 'same',
  classpath: 'same',
  version: 'same',
  help: 'same',

  threadgroups: 'present',
  coroutines: 'present',
  deadlocks: 'present',
  lock: 'present',
  threadlocks: 'present',
  threaddump: 'present',
  instances: 'present',
  histogram: 'present',
  memory: 'present',
  classes: 'present',

  watch: 'later',
  trace: 'later',

  pop: { refused: 'A frame cannot be discarded' },
  redefine: { refused: 'Code cannot be replaced' },
  resume: { refused: 'No thread can run' },
  kill: { refused: 'A thread cannot be ended' },
  interrupt: { refused: 'A thread cannot be interrupted' },
  set: { refused: 'A value cannot be set' },
  load: { refused: 'A class cannot be loaded' },
  mark: { refused: 'Marks cannot be made or listed' },
  // They would find what the view of the past itself holds.
  referrers: { refused: 'What holds an object cannot be found' },
  roots: { refused: 'What holds an object cannot be found' },
  gc: { refused: 'Garbage cannot be collected' },
  profile: { refused: 'No profile can be taken' },
};

export async function runInPast(
  host: Host,
  name: SharedCommandName,
  argument: string,
  run: () => Promise<Outcome>,
): Promise<Outcome> {
  const { history } = host.debuggee;
  const conduct = IN_THE_PAST[name];
  if (typeof conduct === 'object') history.requirePresent(conduct.refused);
  // It would judge the objects of the present by the values of the past.
  if (name === 'instances' && firstWord(argument)[1]) history.requirePresent('Instances cannot be filtered');
  const outcome = await run();
  if (conduct === 'present') return { ...outcome, text: `${OF_THE_PRESENT}\n${outcome.text}`, isOfPresent: true };
  return conduct === 'later' && argument ? { ...outcome, text: `${outcome.text}\n${FOR_THE_PRESENT}` } : outcome;
}

function threadOf({ position, threads }: Host): number {
  if (!position) throw new UserError('No thread is stopped. The way back starts at a stop.');
  return threads.numberOf(position.stop.thread.id);
}

/** The stop that follows each says all that there is to say. */
export const pastActions = {
  back: (host) => host.past.stepBack(threadOf(host)).then(() => ''),
  rcont: (host) => host.past.reverseContinue(threadOf(host)).then(() => ''),

  async lastwrite(host, expression) {
    if (!expression) throw misuse('lastwrite');
    threadOf(host);
    await host.past.lastWrite(expression);
    return '';
  },

  async present(host) {
    if (!host.debuggee.history.visit) return 'This is the present.';
    await host.past.leave();
    return '';
  },
} satisfies Record<string, Action>;
