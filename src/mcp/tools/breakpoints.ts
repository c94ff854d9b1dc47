import path from 'node:path';
import type { Breakpoint } from '../../debug/breakpoints/breakpoint';
import { syntaxErrorIn } from '../../debug/breakpoints/ruleSyntax';
import { parseExceptionCondition } from '../../debug/exceptions/exceptionFilters';
import { setExceptionFilters } from '../../session/operations/breakpoints';
import { SourceFile } from '../../sources/sourceFile';
import { UserError } from '../../util/errors';
import { breakpointText, noteLines } from '../answers/notes';
import { paged } from '../answers/room';
import { headed } from '../answers/standing';
import type { Call } from '../call';
import type { WantedBreakpoint } from '../host';
import type { Arguments, GivenBreakpoint, Stopping } from '../offer/parameters';
import type { Program } from '../programs/program';
import { fileFinder, foldersOf } from './files';

const FILTERS = {
  none: [],
  uncaught: ['uncaught'],
  userUnhandled: ['uncaught', 'userUnhandled'],
  all: ['uncaught', 'caught'],
};

/** A mistake fails the call before anything has changed, since a program would run past a breakpoint that is not there. */
export async function checkedBreakpoints(
  { breakpoints, exceptionTypes }: Stopping,
  folders: readonly string[],
  signal: AbortSignal,
): Promise<WantedBreakpoint[] | undefined> {
  parseExceptionCondition(exceptionTypes);
  const find = fileFinder(folders, signal);
  const check = async (
    { file: given, line, method, ...rules }: GivenBreakpoint,
    at: number,
  ): Promise<WantedBreakpoint> => {
    const file = given && (await find(given));
    const place = method && !file && !line ? { method } : file && line && !method && { file, line };
    if (!place) throw new UserError(`breakpoints[${at}] needs "file" and "line", or else "method".`, 'badRequest');
    const count = file ? (await SourceFile.read(file)).lines.length : Infinity;
    const why =
      (line ?? 0) > count
        ? `${given} has only ${count} lines.`
        : await syntaxErrorIn(rules, file && path.basename(file));
    if (why) throw new UserError(`breakpoints[${at}]: ${why}`);
    return { ...place, ...rules };
  };
  return breakpoints && Promise.all(breakpoints.map(check));
}

export async function apply(
  { watched, session }: Program,
  breakpoints: readonly WantedBreakpoint[] | undefined,
  { exceptions, exceptionTypes: condition }: Stopping,
): Promise<void> {
  // A class by itself means each of its throws.
  const mode = exceptions ?? (condition ? 'all' : undefined);
  await Promise.all([
    breakpoints && watched.setBreakpoints(breakpoints),
    mode &&
      setExceptionFilters(
        session,
        FILTERS[mode].map((filterId) => ({ filterId, condition })),
      ),
  ]);
}

function placeOf({ spec: { place, key } }: Breakpoint): string {
  return place.kind === 'line' ? `${place.file.path}:${place.line}` : place.kind === 'function' ? place.name : key;
}

export async function setBreakpoints(call: Call, args: Arguments<'set_breakpoints'>): Promise<string> {
  const program = call.chooseOpen(args.session);
  const { session, told } = program;
  if (session.snapshot) throw session.snapshot.refusal();
  const folders = foldersOf(call.host, session.run?.common);
  const wanted = await checkedBreakpoints(args, folders, call.signal);
  const before = session.breakpoints.all;
  await apply(program, wanted, args);
  const { all } = session.breakpoints;
  const kept = new Set(all.map(placeOf));
  const removed = before.filter((each) => !kept.has(placeOf(each))).map(({ id }) => id);
  // A thread that waits at a breakpoint that has gone is of no more interest.
  for (const stop of program.stops) stop.isSeen ||= stop.breakpointIds?.every((id) => removed.includes(id)) ?? false;
  for (const breakpoint of all) told.set(breakpoint.id, breakpointText(breakpoint));
  const filters = [...session.exceptionFilters.keys()].join(', ') || 'none';
  const state = program.stops.length > 0 ? 'The program is stopped' : 'The program is running';
  const lines = [headed(program, `${state}. Exceptions that stop: ${filters}.`), ...all.map(breakpointText)];
  const notes = noteLines(program, false);
  return paged(program, [...lines, ...(all.length === 0 ? ['No breakpoints.'] : []), ...notes].join('\n'));
}
