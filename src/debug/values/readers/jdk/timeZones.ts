// Offsets of a java.util.TimeZone, from the tables that the target itself uses. Node's own may be of another year.
import { asObject, type Reference } from '../../../../jdwp/values';
import { UserError } from '../../../../util/errors';
import { expecting } from '../../../../util/failures';
import { ifUnknownLayout, UnknownLayout, type Reader, type Snapshot } from '../../reader';
import { DAY_MS, divided, GREGORIAN_CYCLE_DAYS, modulo } from './civilTime';

export interface Zone {
  readonly id: string;
  /** In milliseconds, as is the moment. */
  offsetAt(moment: bigint): number;
}

const MAX_TRANSITIONS = 1000;
const MAX_ID_LENGTH = 100;
/** A transition has its moment in the high bits, and the index of its offset in the low ones. */
const [MOMENT_SHIFT, OFFSET_INDEX] = [12n, 0xfn];
const [WALL_TIME, UTC_TIME] = [0, 2];

/** A page of dates needs the default zone once. */
const defaultZones = new WeakMap<Reader, Promise<Zone | undefined>>();

/** Undefined until the program first asks for it, since finding it takes code. */
export function defaultZone(reader: Reader): Promise<Zone | undefined> {
  const read = async (): Promise<Zone | undefined> => {
    const type = await reader.vm.types.core('Ljava/util/TimeZone;').catch(expecting(UserError));
    const fields = (await type?.fields())?.filter(({ name }) => name === 'defaultTimeZone');
    return zoneOf(reader, asObject((await reader.heap.statics(fields ?? []))[0]));
  };
  const zone = defaultZones.get(reader) ?? read();
  defaultZones.set(reader, zone);
  return zone;
}

/** Undefined for a zone whose rules cannot be read. */
export function zoneOf(reader: Reader, zone: Reference | undefined): Promise<Zone | undefined> {
  const read = async (): Promise<Zone> => {
    const it = await reader.snapshot(zone);
    const [id, offsetAt] = await Promise.all([reader.text(it.value('ID'), MAX_ID_LENGTH), offsetsOf(reader, it)]);
    return { id, offsetAt };
  };
  return read().catch(ifUnknownLayout);
}

async function offsetsOf(reader: Reader, it: Snapshot): Promise<Zone['offsetAt']> {
  const [className] = await reader.lineageOf(it.object);
  const raw = it.number('rawOffset');
  if (className === 'java.util.SimpleTimeZone' && !it.number('useDaylight')) return () => raw;
  if (className !== 'sun.util.calendar.ZoneInfo' || it.number('rawOffsetDiff') !== 0) throw new UnknownLayout('zone');

  const table = async (field: string): Promise<bigint[]> => {
    const values = await reader.elements(it.reference(field), 0, MAX_TRANSITIONS);
    if (values.length === MAX_TRANSITIONS || values.some(({ tag }) => tag !== 'I' && tag !== 'J'))
      throw new UnknownLayout(field);
    return values.map(({ value }) => BigInt(value ?? 0));
  };
  const [transitions, offsets, rule] = await Promise.all([
    table('transitions'),
    table('offsets'),
    table('simpleTimeZoneParams'),
  ]);
  if (rule.length !== 0 && rule.length !== 10) throw new UnknownLayout('simpleTimeZoneParams');
  if (transitions.some((each) => (each & OFFSET_INDEX) >= offsets.length)) throw new UnknownLayout('offsets');
  const savings = it.number('dstSavings');
  return (moment) => {
    const last = transitions.findLast((each) => each >> MOMENT_SHIFT <= moment);
    if (last === undefined) return raw;
    if (last === transitions.at(-1) && rule.length > 0)
      return raw + (isSummer(moment, rule.map(Number), raw, savings) ? savings : 0);
    return Number(offsets[Number(last & OFFSET_INDEX)]);
  };
}

/** `rule` is the start and the end of summer time, as the constructor of SimpleTimeZone takes them. */
function isSummer(moment: bigint, rule: readonly number[], raw: number, savings: number): boolean {
  const [, inCycle] = divided(moment, GREGORIAN_CYCLE_DAYS * DAY_MS);
  const year = new Date(inCycle + raw).getUTCFullYear();
  const change = ([month = 0, day = 0, weekday = 0, time = 0, clock = 0]: readonly number[], wall: number): number =>
    changeDay(year, month, day, weekday) + time - (clock === UTC_TIME ? 0 : clock === WALL_TIME ? wall : raw);
  const [start, end] = [change(rule, raw), change(rule.slice(5), raw + savings)];
  return start <= end ? inCycle >= start && inCycle < end : inCycle >= start || inCycle < end;
}

/** The signs of `day` and `weekday` choose among "the 5th", "the last Sunday" and "the Sunday on or after the 8th". */
function changeDay(year: number, month: number, day: number, weekday: number): number {
  const nearest = (date: number, direction: number): number =>
    date + direction * modulo(direction * (Math.abs(weekday) - 1 - new Date(date).getUTCDay()), 7) * DAY_MS;
  if (weekday === 0) return Date.UTC(year, month, day);
  if (weekday < 0) return nearest(Date.UTC(year, month, Math.abs(day)), Math.sign(day));
  return day > 0 ? nearest(Date.UTC(year, month, 7 * day - 6), 1) : nearest(Date.UTC(year, month + 1, 7 * day + 7), -1);
}
