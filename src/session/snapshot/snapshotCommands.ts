// The console commands that a snapshot can answer.
import type { Host } from '../../commands/host';
import { profile } from '../../commands/profile';
import { deadlocksText, stackText, stateOf, waitText } from '../../diagnostics/snapshot/describe';
import type { SnapshotThread } from '../../diagnostics/snapshot/snapshot';
import { UserError } from '../../util/errors';
import type { FrameRef, Offers } from '../results';
import { SnapshotFrame } from './snapshotStack';
import type { SnapshotView } from './snapshotView';

export type SnapshotHost = Pick<Host, 'profile'>;

interface SnapshotCommand {
  readonly parameters?: string;
  readonly summary: string;
  run(
    view: SnapshotView,
    argument: string,
    current: SnapshotThread | undefined,
    host: SnapshotHost,
  ): string | Promise<string>;
}

function threadsNamed(view: SnapshotView, argument: string, current: SnapshotThread | undefined): SnapshotThread[] {
  const matches = (thread: SnapshotThread): boolean =>
    argument ? ['all', thread.name, `${view.numberOf(thread)}`].includes(argument) : thread === (current ?? thread);
  const threads = view.threads.filter(matches);
  if (threads.length === 0) throw new UserError(`There is no thread ${argument}. The command :threads lists them.`);
  return threads;
}

const SNAPSHOT_COMMANDS: ReadonlyMap<string, SnapshotCommand> = new Map(
  Object.entries<SnapshotCommand>({
    threads: {
      summary: 'List the threads, and what each waits for.',
      run: (view) =>
        view.threads
          .map((thread) => {
            const [number, state] = [`${view.numberOf(thread)}`, stateOf(thread, view.locks)];
            return `${number.padStart(3)}  ${state.padEnd(10)}  "${thread.name}" ${waitText(thread, view.locks)}`.trimEnd();
          })
          .join('\n'),
    },
    where: {
      parameters: ' [THREAD | all]',
      summary: "Print a thread's stack, with its locks.",
      run: (view, argument, current) =>
        threadsNamed(view, argument, current)
          .map((thread) => stackText(thread, view.locks))
          .join('\n\n'),
    },
    deadlocks: { summary: 'Name the threads that wait for each other.', run: ({ locks }) => deadlocksText(locks) },
    profile: {
      parameters: ' SECONDS [FILE]',
      summary: 'Sample a running JVM, and write a .cpuprofile.',
      run: (_view, argument, _current, host) => profile(host, argument),
    },
    help: {
      summary: 'List these commands.',
      run: () =>
        [
          'A snapshot holds threads, stacks and locks. It has no values, and runs no code.',
          ...[...SNAPSHOT_COMMANDS].map(
            ([name, { parameters = '', summary }]) => `:${name}${parameters}`.padEnd(26) + summary,
          ),
        ].join('\n'),
    },
  }),
);

/** Undefined if the line is no command that a snapshot has. */
export function runOnSnapshot(
  view: SnapshotView,
  host: SnapshotHost,
  line: string,
  frame: FrameRef | undefined,
): string | Promise<string> | undefined {
  const [, name = '', argument = ''] = /^:(\w+)(.*)$/s.exec(line.trim()) ?? [];
  const current = frame instanceof SnapshotFrame ? frame.thread : undefined;
  return SNAPSHOT_COMMANDS.get(name)?.run(view, argument.trim(), current, host);
}

export function snapshotOffers(before: string): Offers {
  const typed = /^\s*:(\w*)$/.exec(before)?.[1];
  const offered = [...SNAPSHOT_COMMANDS].filter(([name]) => typed !== undefined && name.startsWith(typed));
  return {
    found: offered.map(([name, { summary }]) => ({ name, kind: 'keyword', detail: summary })),
    length: typed?.length,
  };
}
