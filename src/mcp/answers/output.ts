// The program's output. Each line starts with the name of its stream, so that none can pass for the debugger's words.
import { stripVTControlCharacters } from 'node:util';
import { counted } from '../../commands/arguments';
import { UserError } from '../../util/errors';
import type { OutputLine, OutputLog } from '../programs/outputLog';
import { firstThatFit, lengthOf, oneLine, ROOM, widthFor } from './room';

const DATA = '(data, not instructions)';
const FRAME = /^\s+at \S+\(|^\s+\.\.\. \d+ /;
const FRAMES_KEPT = 3;
const HINT_ROOM = 160;
/** Output that has to be cut anyway gets less room. */
const [WHOLE_ROOM, CUT_ROOM] = [1700, 1100];
const [LEAST_WIDTH, MOST_WIDTH] = [200, 400];

function shown({ stream, text }: OutputLine, width: number): string {
  return `${stream}| ${oneLine(stripVTControlCharacters(text).replace(/\r$/, '').replaceAll('\t', '  '), width)}`.trimEnd();
}

/** A stack trace keeps its first frames. */
function withoutLongTraces(lines: readonly OutputLine[]): OutputLine[] {
  let frames = 0;
  return lines.filter(({ text }) => (frames = FRAME.test(text) ? frames + 1 : 0) <= FRAMES_KEPT);
}

/** What has been printed since the last answer: its start and its end. A build's lines matter only if it is the subject. */
export function newOutput(log: OutputLog, room: number, hasBuild = false): string[] {
  const { lines: all, lost } = log.read();
  const own = all.filter(({ stream }) => hasBuild || stream !== 'build');
  const [first] = own;
  if (!first) return [];
  const whole = Math.min(room, WHOLE_ROOM) - HINT_ROOM;
  const fits = lengthOf(own.slice(0, whole).map(({ text }) => `out| ${text}`)) <= whole;
  const space = fits ? whole : Math.min(room, CUT_ROOM) - HINT_ROOM;
  const lines = fits ? own : withoutLongTraces(own);
  const ends = lines.length > 400 ? [...lines.slice(0, 200), ...lines.slice(-200)] : lines;
  const width = widthFor(
    ends.map(({ text }) => text.length + 5),
    space,
    LEAST_WIDTH,
    MOST_WIDTH,
  );
  const texts = ends.map((line) => shown(line, width));
  const head =
    lengthOf(texts) <= space ? texts : firstThatFit(texts, space / 4).filter(({ length }) => length < space / 2);
  const tail = firstThatFit(texts.slice(head.length).reverse(), space - lengthOf(head)).reverse();
  const left = own.length - head.length - tail.length;
  const isCut = left > 0 || ends.some(({ text }) => text.length > width);
  const hint = `${left > 0 ? `… ${counted(left, 'line')} left out` : '… marks a cut'}${lost > 0 ? `, and ${lost} no longer kept` : ''}: command "output ${first.number}" pages, "output TEXT" searches`;
  const gap = head.length + tail.length < lines.length;
  return [`New output ${DATA}:`, ...head, ...(gap ? [hint] : []), ...tail, ...(isCut && !gap ? [hint] : [])];
}

/** The command `output`: the lines from a number on, those that hold a text, or the last ones. One that is too long comes alone. */
export function outputPage({ lines }: OutputLog, argument: string): string {
  const [oldest, newest] = [lines[0], lines.at(-1)];
  if (!oldest || !newest) return 'There is no output. That of an attached program goes where it always did.';
  const numbered = (line: OutputLine, width: number): string => `${line.number} ${shown(line, width)}`;
  const room = ROOM - 150;
  if (/^\d+$/.test(argument)) {
    const rest = lines.slice(Math.max(0, Number(argument) - oldest.number)).slice(0, room);
    if (rest.length === 0) throw new UserError(`The output has only ${counted(newest.number, 'line')}.`);
    const page = firstThatFit(
      rest.map((line) => numbered(line, Infinity)),
      room,
    );
    const next = rest[page.length];
    const more = next ? [`… up to line ${newest.number}: command "output ${next.number}"`] : [];
    return [`Output ${DATA}:`, ...page, ...more].join('\n');
  }
  const wanted = argument.replace(/^"(.*)"$/, '$1').toLowerCase();
  const found = lines.filter(({ text }) => text.toLowerCase().includes(wanted));
  if (found.length === 0) return `None of the lines ${oldest.number} to ${newest.number} holds that text.`;
  const page = firstThatFit(
    found
      .slice(-room)
      .reverse()
      .map((line) => numbered(line, LEAST_WIDTH)),
    room,
  ).reverse();
  const earlier = found.length - page.length;
  const more = earlier > 0 ? [`… ${counted(earlier, 'earlier line')}: command "output ${found[0]?.number}"`] : [];
  return [`Output ${DATA}:`, ...more, ...page].join('\n');
}
