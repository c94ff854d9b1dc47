// Calendar arithmetic and ISO 8601, over a wider range of years than JavaScript's Date has.
import { pad } from '../rules';

export const DAY_MS = 86_400_000;
/** The Gregorian calendar repeats after 400 years, and the Julian after 4. */
export const GREGORIAN_CYCLE_DAYS = 146_097;
const JULIAN_CYCLE_DAYS = 1461;
/** 1 January of the Julian year 1, in days from 1970. */
const JULIAN_START = -719_164;

export interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface TimeOfDay {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly nano: number;
}

export function modulo(number: number, divisor: number): number {
  return ((number % divisor) + divisor) % divisor;
}

/** The quotient rounded down, and the rest. */
export function divided(number: bigint, divisor: number): [bigint, number] {
  const rest = modulo(Number(number % BigInt(divisor)), divisor);
  return [(number - BigInt(rest)) / BigInt(divisor), rest];
}

function dayAt(ms: number, addedYears: number): Day {
  const date = new Date(ms);
  return { year: date.getUTCFullYear() + addedYears, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function gregorianDay(epochDay: number): Day {
  return dayAt(modulo(epochDay, GREGORIAN_CYCLE_DAYS) * DAY_MS, 400 * Math.floor(epochDay / GREGORIAN_CYCLE_DAYS));
}

/** The years 2001 to 2004 are as long as those of a Julian cycle. */
export function julianDay(epochDay: number): Day {
  const days = epochDay - JULIAN_START;
  return dayAt(Date.UTC(2001, 0, 1 + modulo(days, JULIAN_CYCLE_DAYS)), 4 * Math.floor(days / JULIAN_CYCLE_DAYS) - 2000);
}

export function splitSeconds(epochSecond: bigint, nano: number): { epochDay: number; time: TimeOfDay } {
  const [epochDay, rest] = divided(epochSecond, 86_400);
  const time = { hour: Math.floor(rest / 3600), minute: Math.floor(rest / 60) % 60, second: rest % 60, nano };
  return { epochDay: Number(epochDay), time };
}

export function splitMillis(epochMs: bigint): { epochDay: number; time: TimeOfDay } {
  const [seconds, millis] = divided(epochMs, 1000);
  return splitSeconds(seconds, millis * 1e6);
}

export function yearText(year: number): string {
  return (year < 0 ? '-' : '') + pad(Math.abs(year), 4);
}

export function dayText({ year, month, day }: Day): string {
  return `${year > 9999 ? '+' : ''}${yearText(year)}-${pad(month)}-${pad(day)}`;
}

export function clockText({ hour, minute, second }: TimeOfDay): string {
  return `${pad(hour)}:${pad(minute)}:${pad(second)}`;
}

/** With 0, 3, 6 or 9 decimals. */
export function fullTimeText(time: TimeOfDay): string {
  return clockText(time) + (time.nano === 0 ? '' : `.${pad(time.nano, 9).replace(/(000)+$/, '')}`);
}

export function instantText(epochSecond: bigint, nano: number): string {
  const { epochDay, time } = splitSeconds(epochSecond, nano);
  return `${dayText(gregorianDay(epochDay))}T${fullTimeText(time)}Z`;
}

/** Such as `+01:00`. */
export function offsetText(offsetMs: number): string {
  const { time } = splitMillis(BigInt(Math.abs(offsetMs)));
  return (offsetMs < 0 ? '-' : '+') + clockText(time).replace(/:00$/, '');
}
