// The requests that a read-only target can answer. `SnapshotRun` refuses the others.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { libraryAddressOf, sourceOfFrame } from '../../diagnostics/frameText';
import { awaitedLockText, heldLockText, stateOf } from '../../diagnostics/snapshot/describe';
import type { Lock } from '../../diagnostics/snapshot/snapshot';
import { isJdkClass, withoutPackage } from '../../java/descriptors';
import { uriOf } from '../../sources/library/address';
import { sourceZipOf } from '../../sources/library/sourceArchives';
import { ignore } from '../../util/errors';
import type { Handlers } from '../handler';
import { SNAPSHOT_COMMANDS } from './snapshotCommands';
import type { SnapshotRun } from './snapshotRun';
import type { FramePlace, SnapshotView } from './snapshotView';

type Rows = (view: SnapshotView, place: FramePlace) => (readonly [name: string, value: string | undefined])[];

const WAIT_LABELS = { monitor: 'waiting to lock', notification: 'waiting on', parked: 'parked on' };

const lockRows: Rows = ({ locks }, { thread, depth }) => {
  const held = (label: string, all: readonly Lock[]): [string, string][] =>
    all.map((lock, at) => [all.length > 1 ? `${label} ${at + 1}` : label, heldLockText(lock, locks)]);
  const others = thread.frames.flatMap(({ monitors }, at) => (at === depth ? [] : monitors));
  return [
    [thread.wait ? WAIT_LABELS[thread.wait.kind] : '', awaitedLockText(thread, locks)],
    ...held('frame holds', thread.frames[depth]?.monitors ?? []),
    ...held('thread holds', [...others, ...thread.synchronizers]),
  ];
};

const threadRows: Rows = (_, { thread }) => [
  ['name', `"${thread.name}"`],
  ['state', thread.state],
  ['daemon', `${thread.isDaemon}`],
  ['CPU time', thread.cpuTime],
];

/** A scope's number is made of its frame's and its place here. */
const SCOPES = Object.entries({ Locks: lockRows, Thread: threadRows });

export function snapshotHandlers(run: SnapshotRun): Handlers {
  /** Editors send their breakpoints unasked, and show the reason on each. */
  const unverified = ({ breakpoints }: { breakpoints?: unknown }): { breakpoints: Dap.Breakpoint[] } => ({
    breakpoints: (Array.isArray(breakpoints) ? breakpoints : []).map(() => ({
      verified: false,
      reason: 'failed',
      message: run.refusal().message,
    })),
  });

  return {
    setBreakpoints: unverified,
    setFunctionBreakpoints: unverified,
    setDataBreakpoints: unverified,
    setInstructionBreakpoints: unverified,
    setExceptionBreakpoints: ({ filters = [], filterOptions = [] }: Dap.SetExceptionBreakpointsArguments) =>
      unverified({ breakpoints: [filters, filterOptions].flat() }),

    continue: (_: object, context) => run.refresh(context).then(() => ({ allThreadsContinued: true })),
    continueAll: (_: object, context) => run.refresh(context),
    pause: (_: object, context) => run.refresh(context),
    terminate: () => run.terminate(),
    threadDump: () => ({ text: run.view.snapshot.text }),

    threads() {
      const { view } = run;
      return {
        threads: view.threads.map((thread) => ({
          id: view.numberOf(thread),
          name: `${thread.name || '(unnamed)'} [${stateOf(thread, view.locks)}]`,
        })),
      };
    },

    async stackTrace({ threadId, startFrame, levels }: Dap.StackTraceArguments, { adapter: { client, settings } }) {
      const { view, source } = run;
      const thread = view.thread(threadId);
      const sources = await run.anySources();
      const hasJdkSources = Boolean(source.jdkHome && (await sourceZipOf(source.jdkHome)));
      const first = Math.max(0, startFrame ?? 0);
      const frames = thread.frames.slice(first, levels && levels > 0 ? first + levels : undefined);
      const stackFrames = frames.map(async (frame, at): Promise<Dap.StackFrame> => {
        const { className, method, fileName, line, isNative } = frame;
        const id = view.addFrame({ thread, depth: first + at });
        const own = line ? await sourceOfFrame(sources, frame).catch(ignore) : undefined;
        const path =
          own ?? (line && (hasJdkSources || !isJdkClass(className)) ? uriOf(libraryAddressOf(frame)) : undefined);
        const note = isNative ? ' [native]' : !path && fileName && line ? ` ${fileName}:${line}` : '';
        return {
          id,
          name: `${settings.showQualifiedNames ? className : withoutPackage(className)}.${method}${note}`,
          source: path ? { ...client.source(path), presentationHint: own ? undefined : 'deemphasize' } : undefined,
          line: line ? client.line(line) : 0,
          column: path ? client.column(1) : 0,
          presentationHint: own ? undefined : 'subtle',
        };
      });
      return { stackFrames: await Promise.all(stackFrames), totalFrames: thread.frames.length };
    },

    scopes({ frameId }: Dap.ScopesArguments): Dap.ScopesResponse['body'] {
      run.view.frame(frameId);
      return {
        scopes: SCOPES.map(([name], at) => ({
          name,
          variablesReference: frameId * SCOPES.length + at,
          expensive: false,
        })),
      };
    },

    variables({ variablesReference }: Dap.VariablesArguments): Dap.VariablesResponse['body'] {
      const place = run.view.frame(Math.floor(variablesReference / SCOPES.length));
      const rows = SCOPES[variablesReference % SCOPES.length]?.[1](run.view, place) ?? [];
      const presentationHint = { attributes: ['readOnly'] };
      return {
        variables: rows.flatMap(([name, value]) =>
          value ? [{ name, value, variablesReference: 0, presentationHint }] : [],
        ),
      };
    },

    evaluate({ expression, frameId, context }: Dap.EvaluateArguments): Dap.EvaluateResponse['body'] {
      const [, name = '', argument = ''] = (context === 'repl' && /^:(\w+)(.*)$/s.exec(`${expression}`.trim())) || [];
      const command = SNAPSHOT_COMMANDS.get(name);
      if (!command) throw run.refusal();
      const current = frameId ? run.view.frame(frameId).thread : undefined;
      return { result: command.run(run.view, argument.trim(), current), variablesReference: 0 };
    },

    completions({ text }: Dap.CompletionsArguments, { adapter }): Dap.CompletionsResponse['body'] {
      const typed = /^\s*:(\w*)$/.exec(text)?.[1];
      const offered = [...SNAPSHOT_COMMANDS].filter(([name]) => typed !== undefined && name.startsWith(typed));
      const replaced = { start: adapter.client.column(`${text}`.indexOf(':') + 2), length: typed?.length };
      return {
        targets: offered.map(([label, { summary }]) => ({ label, detail: summary, type: 'keyword', ...replaced })),
      };
    },
  };
}
