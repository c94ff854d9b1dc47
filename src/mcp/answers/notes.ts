// What a reader must not miss: warnings, and breakpoints that are not where they were asked for.
import type { Breakpoint } from '../../debug/breakpoints/breakpoint';
import type { Program } from '../programs/program';
import { fileText } from './frames';
import { firstThatFit, oneLine } from './room';

const NOTES_ROOM = 500;

export function breakpointText({ spec: { place, logMessage }, status }: Breakpoint): string {
  const kind = logMessage ? 'Logpoint' : 'Breakpoint';
  const where =
    place.kind === 'line'
      ? ` at ${fileText(place.file.path)}:${place.line}`
      : place.kind === 'function'
        ? ` in ${place.name}`
        : '';
  const moved = place.kind === 'line' && status.line !== undefined && status.line !== place.line;
  const state = {
    bound: moved ? `moved to line ${status.line}, the next with code` : 'set',
    pending: 'not bound yet',
    failed: 'not set',
  }[status.state];
  return oneLine(`${kind}${where}: ${state}.${status.message ? ` ${status.message}` : ''}`, 300);
}

/** Each is said once. A file whose class is not loaded yet matters only when no stop has come, but a method's name may be misspelt. */
export function noteLines({ session, journal, told }: Program, hasPending: boolean): string[] {
  const isNews = (breakpoint: Breakpoint): boolean => {
    const { status, spec } = breakpoint;
    const isAsAsked =
      status.state === 'bound' &&
      !status.message &&
      (spec.place.kind !== 'line' || (status.line ?? spec.place.line) === spec.place.line);
    return (
      !isAsAsked &&
      (hasPending || status.state !== 'pending' || spec.place.kind === 'function') &&
      told.get(breakpoint.id) !== breakpointText(breakpoint)
    );
  };
  const news = session.snapshot ? [] : session.breakpoints.all.filter(isNews);
  const warnings = journal.warnings.map((text) => `Warning: ${oneLine(text, 400)}`);
  const shown = firstThatFit([...warnings, ...news.map(breakpointText)], NOTES_ROOM);
  // The others come with the next answer.
  const warned = journal.warnings.splice(0, shown.length).length;
  for (const breakpoint of news.slice(0, shown.length - warned)) told.set(breakpoint.id, breakpointText(breakpoint));
  return shown;
}
