// A failure, with the step that a tool's user can take next.
import { codeFor } from '../../debug/failureText';
import { escapeLines } from '../../java/literals';
import { messageOf, type ErrorCode } from '../../util/errors';
import { shortened } from '../../util/text';
import { TimeUp, type Call } from '../call';
import { fileText } from './frames';
import { newOutput } from './output';
import { firstThatFit, lengthOf, oneLine, ROOM } from './room';
import { activityLines } from './threads';

const LONGEST_MESSAGE = 1200;

function nextStep(code: ErrorCode, call: Call | undefined): string | undefined {
  if (code === 'running') return 'Set a breakpoint and continue, or pause with command "suspend".';
  if (code === 'restartNeeded') return 'To restart, call stop and then launch.';
  if (code === 'noProgram' && call?.program?.isOver === false)
    return 'The session runs without debugging, or waits for its next JVM.';
  if (code === 'noProgram') return call?.programs.advice();
  return code === 'vmGone' ? 'Call continue to see how it ended.' : undefined;
}

function compileErrorLines({ program, host }: Call): string[] {
  const errors = program?.journal.errors ?? [];
  const lines = errors.map(
    ({ file, line, message }) =>
      `  ${fileText(file, host.folder)}:${line}: ${oneLine(message.replace(/\s*\n\s*/g, '; '), 250)}`,
  );
  const shown = firstThatFit(lines, ROOM - LONGEST_MESSAGE - 100);
  return [...shown, ...(shown.length < lines.length ? [`  … and ${lines.length - shown.length} more`] : [])];
}

export async function mistakeText(error: unknown, call: Call | undefined): Promise<string> {
  const program = call?.program;
  if (error instanceof TimeUp && program) {
    const words = `${error.message} It is being ended; a greater "waitSeconds" gives it more time.`;
    return [words, ...(await activityLines(program, ROOM / 2))].join('\n');
  }
  const code = call?.signal.aborted && error === call.signal.reason ? 'cancelled' : codeFor(error);
  const message =
    code === 'vmGone'
      ? 'The JVM has gone.'
      : shortened(escapeLines(messageOf(error)).replace(/\n(?!(out|err|log)\|)/g, '\n  '), LONGEST_MESSAGE);
  const errors = code === 'buildFailed' && call ? compileErrorLines(call) : [];
  const lines = [[message, nextStep(code, call)].filter(Boolean).join(' '), ...errors];
  const hasOutput = program && errors.length === 0 && (code === 'buildFailed' || error === program.failure);
  return [...lines, ...(hasOutput ? newOutput(program.journal.output, ROOM - lengthOf(lines), true) : [])].join('\n');
}
