// evaluate, variables and stack.
import { counted, OBJECT_ID } from '../../commands/arguments';
import { evaluate } from '../../session/operations/evaluation';
import { stackOf } from '../../session/operations/stack';
import type { Evaluated, FrameRef } from '../../session/results';
import { UserError } from '../../util/errors';
import { chooseFrame, frameLine, placeText, sourceLines, stackLines, wholeStack } from '../answers/frames';
import { newOutput } from '../answers/output';
import { firstThatFit, lengthOf, oneLine, paged, ROOM } from '../answers/room';
import { headed, runningText } from '../answers/standing';
import { threadNames } from '../answers/threads';
import { childLines, CUT_HINT } from '../answers/values';
import type { Call } from '../call';
import type { Arguments } from '../offer/parameters';
import type { Program } from '../programs/program';
import { valueAt } from './paths';

const STACK_PAGE = 80;
/** An evaluation's result is opened only so far. */
const PREVIEW_ROOM = 1300;

export async function frameFor(program: Program, args: { thread?: number; frame?: number }): Promise<FrameRef> {
  return (await chooseFrame(program, program.threadFor(args.thread), args.frame)).row.frame;
}

/** A preview has the class of an object, and none of a number's. */
function valueText({ text, type }: Evaluated): string {
  return type && /^[a-z]+$/.test(type) ? `${text} (${type})` : text;
}

export async function evaluateExpression(call: Call, args: Arguments<'evaluate'>): Promise<string> {
  const program = call.chooseOpen(args.session);
  const text = args.expression?.trim() ?? '';
  if (text.startsWith(':')) throw new UserError('That is a command. Give it to the tool "command".');
  if (OBJECT_ID.test(text))
    throw new UserError(`That is an id. variables opens it, and command "mark NAME ${text}" names it for expressions.`);
  const frame = await frameFor(program, args);
  const result = await call.operate(program, (operation) => evaluate(operation, { text, frame, purpose: 'console' }));
  const { children, hasThrown } = result;
  const output = newOutput(program.journal.output, ROOM / 4);
  const value = paged(program, valueText(result) || 'Done. It has no value.', ROOM - lengthOf(output));
  if (hasThrown) throw new UserError([value, ...output].join('\n'));
  const room = Math.min(PREVIEW_ROOM, ROOM - lengthOf([value, ...output]));
  // A short collection's preview is all of it.
  const isOpened = children && room > 500 && (children.indexed === undefined || result.text.includes('…'));
  const more = (next: number): string => `variables with "expression": "${result.id}", "start": ${next}`;
  const rows = isOpened ? await childLines(children, { room, signal: call.signal }, more) : [];
  const isOnlyStart = result.type === 'java.lang.String' && result.text.endsWith(' chars)');
  return [value, ...rows, ...(isOnlyStart ? ['… substring(from, to) gives any part of it'] : []), ...output].join('\n');
}

export async function variables(call: Call, { expression, start, ...args }: Arguments<'variables'>): Promise<string> {
  const program = call.chooseOpen(args.session);
  const { signal } = call;
  const more = (next: number): string => `variables with "start": ${next}`;
  if (expression !== undefined) {
    const value = await call.operate(program, (operation) =>
      valueAt(operation, expression.trim(), () => frameFor(program, args)),
    );
    const isCut = value.text.includes('…') && !value.children;
    const heading = `${oneLine(expression, 100)} = ${oneLine(valueText(value), value.children ? 300 : ROOM / 2)}`;
    const rows = value.children
      ? await childLines(value.children, { start, room: ROOM - heading.length, signal }, more)
      : [];
    return [heading, ...rows, ...(isCut ? [`  ${CUT_HINT}`] : [])].join('\n');
  }
  const thread = program.threadFor(args.thread);
  const { row, index } = await chooseFrame(program, thread, args.frame);
  program.see(thread);
  const lines = [
    headed(program, `#${index} ${placeText(row, call.host.folder)}`),
    ...(await sourceLines(call, program, row, [2, 2])),
  ];
  const scopes = await row.frame.scopes();
  for (const [at, { name, children }] of scopes.entries()) {
    const room = ROOM - lengthOf(lines);
    const rest = at === 0 ? more : (): string => 'evaluate takes each by its name';
    if (at === 0 || (start === 0 && room > 500))
      lines.push(`${name}:`, ...(await childLines(children, { start: at === 0 ? start : 0, room, signal }, rest)));
  }
  return lines.join('\n');
}

export async function stack(call: Call, { start, ...args }: Arguments<'stack'>): Promise<string> {
  const program = call.chooseOpen(args.session);
  const { session } = program;
  if (args.thread === undefined && program.stops.length === 0) return runningText(program, 'The program is running.');
  const thread = program.threadFor(args.thread);
  const heading = headed(program, `Thread ${(await threadNames(program))(thread)}`);
  if (!session.snapshot && !session.debuggee.stops.isStopped(session.threads.idOf(thread))) {
    const sampled = await call.operate(program, (operation) =>
      evaluate(operation, { text: `:where ${thread}`, frame: undefined, purpose: 'console' }),
    );
    return paged(program, `${heading} is not stopped. This is a sample:\n${sampled.text}`);
  }
  program.see(thread);
  if (start === undefined) {
    const lines = stackLines(await wholeStack(program, thread), ROOM - 300);
    const last = lines.at(-1)?.startsWith('  …') || lines.some((line) => line.endsWith(' in libraries'));
    return [`${heading}:`, ...lines, ...(last ? ['stack with "start" lists every frame from a number on.'] : [])].join(
      '\n',
    );
  }
  const { frames, total } = await stackOf(session, thread, start, STACK_PAGE);
  if (frames.length === 0)
    throw new UserError(`There is no frame ${start}. This stack has ${counted(total, 'frame')}.`);
  const lines = firstThatFit(
    frames.map((row, at) => frameLine(row, start + at)),
    ROOM - 200,
  );
  const next = start + lines.length;
  return [
    `${heading}:`,
    ...lines,
    ...(next < total ? [`  … ${total - next} more: stack with "start": ${next}`] : []),
  ].join('\n');
}
