// Fitting text into an answer.
import { escapeLines, escapeUnprintable } from '../../java/literals';
import type { Program } from '../programs/program';

/** An answer stays under 3,000 characters. This leaves space for its last line. */
export const ROOM = 2800;

/** One line, in which no character can pass for a line of ours. */
export function oneLine(text: string, width: number): string {
  const shown = escapeUnprintable(text.slice(0, width + 1));
  // Half of a pair is no character.
  return shown.length > width ? `${shown.slice(0, width).replace(/[\ud800-\udbff]$/, '')}…` : shown;
}

export function lengthOf(lines: readonly string[]): number {
  return lines.reduce((sum, line) => sum + line.length + 1, 0);
}

/** The first lines that fit, and at least one. */
export function firstThatFit(lines: readonly string[], room: number): string[] {
  let used = 0;
  const end = lines.findIndex((line, at) => (used += line.length + 1) > room && at > 0);
  return lines.slice(0, end < 0 ? undefined : end);
}

/** The widest that lines may be for all to fit, within bounds. Short ones leave their share to the others. */
export function widthFor(lengths: readonly number[], room: number, least: number, most: number): number {
  let left = room;
  for (const [at, length] of lengths.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (lengths.length - at)) - 2;
    if (length > share) return Math.max(least, Math.min(most, share));
    left -= length + 1;
  }
  return most;
}

/** As much of a text as fits. The command `more` gives the rest. */
export function paged(program: Program, whole: string, room = ROOM): string {
  const text = escapeLines(whole);
  if (text.length <= room) return text;
  const lineEnd = text.lastIndexOf('\n', room);
  const end = lineEnd > room / 2 ? lineEnd : room - Number(/[\ud800-\udbff]/.test(text.charAt(room - 1)));
  // The rest of a line could otherwise pass for one of ours.
  program.rest = end === lineEnd ? text.slice(end + 1) : `more| ${text.slice(end)}`;
  return `${text.slice(0, end)}\n… ${text.length - end} more characters: command "more"`;
}
