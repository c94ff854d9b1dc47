// The console commands that a snapshot can answer.
import { deadlocksText, stackText, stateOf, waitText } from '../../diagnostics/snapshot/describe';
import type { SnapshotThread } from '../../diagnostics/snapshot/snapshot';
import { UserError } from '../../util/errors';
import type { FrameRef, Offers } from '../results';
import { SnapshotFrame } from './snapshotStack';
import type { SnapshotView } from './snapshotView';

interface SnapshotCommand {
  readonly parameters?: string;
  readonly summary: string;
  run(view: SnapshotView, argument: string, current: SnapshotThread | undefined): string;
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
    help: {
      summary: 'List these commands.',
      run: () =>
        [
          'A snapshot holds threads, stacks and locks. It has no values, and runs no code.',
          ...[...SNAPSHOT_COMMANDS].map(
            ([name, { parameters = '', summary }]) => `:${name}${parameters}`.padEnd(24) + summary,
          ),
        ].join('\n'),
    },
  }),
);

/** Undefined if the line is no command that a snapshot has. */
export function runOnSnapshot(view: SnapshotView, line: string, frame: FrameRef | undefined): string | undefined {
  const [, name = '', argument = ''] = /^:(\w+)(.*)$/s.exec(line.trim()) ?? [];
  const current = frame instanceof SnapshotFrame ? frame.thread : undefined;
  return SNAPSHOT_COMMANDS.get(name)?.run(view, argument.trim(), current);
}

export function snapshotOffers(before: string): Offers {
  const typed = /^\s*:(\w*)$/.exec(before)?.[1];
  const offered = [...SNAPSHOT_COMMANDS].filter(([name]) => typed !== undefined && name.startsWith(typed));
  return {
    found: offered.map(([name, { summary }]) => ({ name, kind: 'keyword', detail: summary })),
    length: typed?.length,
  };
}
