// launch, attach and stop.
import path from 'node:path';
import { readAttach, readLaunch } from '../../config/attributes';
import { ifVmGone } from '../../jdwp/errors';
import { inspectJvm } from '../../target/local/localJvms';
import { UserError } from '../../util/errors';
import { isFolder } from '../../util/files';
import { endText, runningText } from '../answers/standing';
import type { Call } from '../call';
import type { Opening } from '../host';
import { START_SECONDS, type Arguments } from '../offer/parameters';
import type { Program } from '../programs/program';
import { titleOf } from '../programs/programs';
import { apply, checkedBreakpoints } from './breakpoints';
import { foldersOf } from './files';
import { awaitStop } from './running';

type Config = Record<string, unknown>;

/** A wrong port is a likelier cause of silence than a JVM that is about to start. */
const ATTACH_TIMEOUT_MS = 5000;
const TEST_GOAL = /^[^-]\S*tests?$|^(\S*:)?(test|verify|check|build|package|install)$/i;

async function configFor({ host }: Call, request: 'launch' | 'attach', given: Config): Promise<Config> {
  const { cwd = '.' } = request === 'launch' ? readLaunch(given) : readAttach(given);
  const common = { editorFolder: host.folder, ...given, cwd: path.resolve(host.folder, cwd) };
  if (!(await isFolder(common.cwd)))
    throw new UserError(`"cwd" is ${common.cwd}, but there is no such folder. Correct it.`);
  if (request === 'launch') {
    const { test, goal } = readLaunch(given);
    const stopOnTestFailure = test.length > 0 || goal.some((word) => TEST_GOAL.test(word));
    // Output that goes to a terminal could not be read.
    return { stopOnTestFailure, ...common, console: 'internalConsole' };
  }
  const config = { ...(!given.listen && { timeout: ATTACH_TIMEOUT_MS }), ...common };
  if (!host.isReadOnly) return config;
  const { processId } = readAttach(given);
  if (processId && (await inspectJvm(processId))?.state === 'dormant')
    throw new UserError(
      `The debug agent of JVM ${processId} is dormant, and a read-only session opens no port. Ask the user to run: jcmd ${processId} VM.start_java_debugging`,
      'readOnly',
    );
  return { ...config, settings: { instrument: 'never', hotCodeReplace: 'never' } };
}

/** The start goes on after a call that has run out of time. */
function follow(program: Program, { begun, proceed }: Opening, prepare: () => Promise<void>): void {
  program.isStarting = true;
  void begun
    .then(prepare)
    .then(proceed)
    .catch(async (error: Error) => {
      if (!program.journal.isOver) program.failure = error;
      await program.watched.end().catch(ifVmGone);
    })
    .finally(() => {
      program.isStarting = false;
      program.journal.emit('change');
    });
}

export async function start(
  call: Call,
  request: 'launch' | 'attach',
  args: Arguments<'launch'>,
  attributes: Config,
): Promise<string> {
  const { host, programs, signal } = call;
  const config = await configFor(call, request, attributes);
  const breakpoints = await checkedBreakpoints(args, foldersOf(host, config), signal);
  const others = programs.open;
  signal.throwIfAborted();
  call.report(request === 'launch' ? 'Starting the program' : 'Attaching');
  const opening = await host.open(request, config);
  const program = (call.program = programs.add(opening.watched));
  // Someone else's program is stopped only where that was asked for.
  const isLooking = request === 'attach' && !args.breakpoints?.length && !args.exceptions && !args.exceptionTypes;
  const exceptions = args.exceptions ?? (request === 'attach' && !args.exceptionTypes ? 'none' : undefined);
  follow(program, opening, () => apply(program, breakpoints, { ...args, exceptions }));
  const before = others.length > 0 ? [`Also open: session ${others.slice(-3).map(titleOf).join(', ')}.`] : [];
  try {
    await call.until(program, () => !program.isStarting, { seconds: START_SECONDS });
    if (program.isStarting) return await runningText(program, '');
    const isPrompt = isLooking && args.waitSeconds === undefined && !program.isOver && program.stops.length === 0;
    if (isPrompt) return await runningText(program, 'Attached. The program is running.', before);
    return await awaitStop(call, program, { printed: args.waitForOutput, before });
  } catch (error) {
    // Its caller will never hear of the session.
    if (signal.aborted) await program.watched.end().catch(ifVmGone);
    throw error;
  } finally {
    if (signal.aborted || program.failure) programs.leave(program);
  }
}

export async function stop(call: Call, { session }: Arguments<'stop'>): Promise<string> {
  const program = call.choose(session);
  const isAttached = program.session.run?.request === 'attach';
  const wasOver = program.isOver;
  if (!wasOver) await program.watched.end();
  program.journal.terminated();
  call.programs.leave(program);
  const { open } = call.programs;
  const what = wasOver
    ? 'It had ended already.'
    : isAttached
      ? 'Detached. The program runs on.'
      : 'The program was ended.';
  return endText(
    program,
    open.length > 0 ? `${what} Still open: session ${open.slice(-3).map(titleOf).join(', ')}.` : what,
  );
}
