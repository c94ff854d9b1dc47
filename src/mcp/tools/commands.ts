// The tool `command`.
import { firstWord } from '../../commands/table';
import { findObsoleteFrames, replaceCode } from '../../session/operations/code';
import { evaluate } from '../../session/operations/evaluation';
import { restartFrame } from '../../session/operations/execution';
import { UserError } from '../../util/errors';
import { chooseFrame } from '../answers/frames';
import { outputPage } from '../answers/output';
import { lengthOf, oneLine, paged, ROOM } from '../answers/room';
import { stopText } from '../answers/standing';
import { childLines } from '../answers/values';
import type { Call } from '../call';
import { commandHelp, offeredCommand } from '../offer/commands';
import type { Arguments } from '../offer/parameters';
import type { Program } from '../programs/program';
import { listSource } from './files';
import { frameFor } from './looking';
import { awaitStop, fromNowOn } from './running';

/** Each leads to a stop. */
const MOVING = ['back', 'rcont', 'lastwrite', 'present', 'pop'];
/** Their text leaves out what they have found. */
const LISTING = ['instances', 'referrers', 'dump', 'coroutines', 'mark'];

/** A profile has its own length on top of the usual time limit. */
export function secondsFor(line: unknown): number {
  return typeof line === 'string' ? Math.min(3600, Number(/^\W*profile\s+(\d+)/i.exec(line)?.[1] ?? 0)) : 0;
}

function rest(program: Program): string {
  const text = program.rest;
  if (!text) throw new UserError('No answer has been cut, or all of it has been shown.');
  program.rest = '';
  return paged(program, text);
}

async function replace(call: Call, program: Program): Promise<string> {
  await call.host.saveEdits?.();
  const { changedClasses } = await call.operate(program, ({ session, signal }) => replaceCode(session, signal));
  if (changedClasses.length === 0 && !call.host.saveEdits) return 'No loaded class has changed. Save your edit first.';
  const heading =
    changedClasses.length > 0
      ? `Replaced the code of ${changedClasses.join(', ')}.`
      : 'The loaded classes have the saved code already. The editor may have replaced it when the file was saved.';
  const obsoleteFrames = await findObsoleteFrames(program.session);
  const stuck = obsoleteFrames.some(
    ({ frame, restartable }) => !restartable || restartable.position?.frame !== frame.position?.frame,
  );
  const advice = [
    obsoleteFrames.length > 0 && 'A stopped method still runs its old code, until it is called again.',
    obsoleteFrames.some(({ restartable }) => restartable) && 'Command "reenter" runs it again now.',
    stuck && 'One that the JVM itself called, such as main, needs stop and launch.',
  ];
  return paged(program, [heading, ...advice].filter(Boolean).join(' '));
}

async function reenter(call: Call, program: Program, args: Arguments<'command'>): Promise<string> {
  const { row } = await chooseFrame(program, program.threadFor(args.thread), args.frame);
  if (row.canRestart === false && !program.session.debuggee.history.visit)
    throw new UserError(
      `${row.name} cannot be run again from here, as is so for main, and for a test or a handler that reflection has called. Call it anew with evaluate or another request, or stop and launch.`,
    );
  const accepts = fromNowOn(program);
  await call.operate(program, (operation) => restartFrame(operation, row.frame));
  return awaitStop(call, program, { accepts });
}

export async function command(call: Call, args: Arguments<'command'>): Promise<string> {
  const [word, argument] = firstWord(args.command ?? '');
  const name = offeredCommand(word, call.host.isReadOnly);
  if (name === 'help') return commandHelp(argument, call.host.isReadOnly);
  if (name === 'list') return listSource(call, argument, args);
  if (name === 'more') return rest(call.choose(args.session));
  if (name === 'output') {
    const program = call.choose(args.session);
    return paged(program, outputPage(program.journal.output, argument));
  }
  const program = call.chooseOpen(args.session);
  if (name === 'redefine' && !argument) return replace(call, program);
  if (name === 'input') {
    program.session.writeInput(argument ? `${argument}\n` : undefined);
    return `${argument ? 'Sent the line' : 'Ended the input'}. Call continue to see what comes of it.`;
  }

  if (name === 'reenter') return reenter(call, program, args);

  const isStopped = args.thread !== undefined || program.stops.length > 0;
  const frame = isStopped ? await frameFor(program, args) : undefined;
  const accepts = fromNowOn(program);
  const wasInPast = program.session.run?.debuggee?.history.visit !== undefined;
  const question = { text: `:${name} ${argument}`, frame, purpose: 'console' } as const;
  const { text, children } = await call.operate(program, (operation) => evaluate(operation, question));
  const before = text ? paged(program, text, ROOM / 4).split('\n') : [];
  if (name === 'resume') return awaitStop(call, program, { before });
  if (MOVING.includes(name) && (name !== 'present' || wasInPast))
    return awaitStop(call, program, { accepts, before, isStep: name === 'back' });
  const paused = name === 'suspend' && program.stops.find(accepts);
  if (paused) return stopText(call, program, paused, { before });

  program.rest = '';
  const marked = name === 'view' ? text.replace(/^/gm, 'text| ') : text.replace(/^ (?=\S)/, '');
  const lines = [paged(program, marked || 'Done.')];
  const room = ROOM - lengthOf(lines);
  if (!children || !LISTING.includes(name) || room < 500) return lines.join('\n');
  const more = (): string =>
    name === 'instances'
      ? `a filter narrows them, as in "instances ${oneLine(firstWord(argument)[0], 60)} id == 7"`
      : 'variables opens an @id';
  return [
    ...lines,
    ...(await childLines(
      children,
      { room: Math.min(room, ROOM / 2), signal: call.signal, hasIds: name !== 'dump' },
      more,
    )),
  ].join('\n');
}
