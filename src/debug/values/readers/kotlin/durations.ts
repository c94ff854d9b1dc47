import { pad } from '../rules';

const INFINITE_MILLIS = (1n << 62n) - 1n;
const [MICRO, MILLI, SECOND] = [1000n, 1_000_000n, 1_000_000_000n];

/** As `kotlin.time.Duration` prints itself. The lowest bit says whether the rest is milliseconds or nanoseconds. */
export function durationText(raw: bigint): string {
  const [amount, isInMillis] = [raw >> 1n, (raw & 1n) === 1n];
  const [sign, size] = amount < 0n ? ['-', -amount] : ['', amount];
  if (isInMillis && size >= INFINITE_MILLIS) return `${sign}Infinity`;
  const nanos = isInMillis ? size * MILLI : size;
  const seconds = nanos / SECOND;
  const amounts = [seconds / 86_400n, (seconds / 3600n) % 24n, (seconds / 60n) % 60n, nanos % (60n * SECOND)];
  const [first, last] = [amounts.findIndex(Boolean), amounts.findLastIndex(Boolean)];
  if (first < 0) return '0s';
  const parts = amounts
    .map((each, at) => (at < 3 ? `${each}${'dhm'.charAt(at)}` : secondsText(each, first < 3)))
    .slice(first, last + 1);
  return sign && parts.length > 1 ? `-(${parts.join(' ')})` : sign + parts.join(' ');
}

function secondsText(nanos: bigint, followsMinutes: boolean): string {
  if (followsMinutes || nanos >= SECOND) return `${decimal(nanos, SECOND)}s`;
  if (nanos >= MILLI) return `${decimal(nanos, MILLI)}ms`;
  return nanos >= MICRO ? `${decimal(nanos, MICRO)}us` : `${nanos}ns`;
}

/** More than two decimals come in groups of three. */
function decimal(nanos: bigint, unit: bigint): string {
  const digits = pad(nanos % unit, `${unit}`.length - 1);
  const needed = digits.replace(/0+$/, '').length;
  const shown = digits.slice(0, needed < 3 ? needed : Math.ceil(needed / 3) * 3);
  return `${nanos / unit}${shown && `.${shown}`}`;
}
