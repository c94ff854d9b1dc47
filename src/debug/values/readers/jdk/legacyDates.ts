// Date, Calendar and the java.sql types. Their text depends on a time zone. Where that cannot be read, it says UTC.
import { escapeUnprintable } from '../../../../java/literals';
import type { Snapshot } from '../../reader';
import {
  clockText,
  dayText,
  divided,
  fullTimeText,
  gregorianDay,
  instantText,
  julianDay,
  modulo,
  offsetText,
  splitMillis,
  type Day,
  type TimeOfDay,
} from './civilTime';
import type { Family, Rule } from '../family';
import { pad, word } from '../rules';
import { defaultZone, zoneOf, type Zone } from './timeZones';

/** 15 October 1582. These classes count the days before it in the Julian calendar. */
const FIRST_GREGORIAN_DAY = -141_427;
const WEEKDAYS_FROM_1970 = 'Thu Fri Sat Sun Mon Tue Wed'.split(' ');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const CALENDAR_FIELDS = (
  'ERA YEAR MONTH WEEK_OF_YEAR WEEK_OF_MONTH DAY_OF_MONTH DAY_OF_YEAR DAY_OF_WEEK DAY_OF_WEEK_IN_MONTH AM_PM HOUR ' +
  'HOUR_OF_DAY MINUTE SECOND MILLISECOND ZONE_OFFSET DST_OFFSET'
).split(' ');
const MAIN_FIELDS = ['YEAR', 'MONTH', 'DAY_OF_MONTH', 'HOUR_OF_DAY', 'MINUTE', 'SECOND'];
/** A calendar's field with a higher stamp was set by the program. */
const COMPUTED = 1;
const PENDING = '(time not computed yet)';

interface Local {
  readonly moment: bigint;
  readonly zone: Zone | undefined;
  readonly offset: number;
  readonly epochDay: number;
  readonly day: Day;
  readonly time: TimeOfDay;
}

function localOf(moment: bigint, zone: Zone | undefined): Local {
  const offset = zone?.offsetAt(moment) ?? 0;
  const { epochDay, time } = splitMillis(moment + BigInt(offset));
  const day = epochDay < FIRST_GREGORIAN_DAY ? julianDay(epochDay) : gregorianDay(epochDay);
  return { moment, zone, offset, epochDay, day, time };
}

const inDefaultZone =
  (text: (local: Local, it: Snapshot) => string): Rule =>
  async (it, { reader, className }) => {
    const [fields, zone] = await Promise.all([
      it.reference('cdate') && reader.follow(it, 'cdate'),
      defaultZone(reader),
    ]);
    // A setter such as setHours leaves fastTime as it was, until the next getter.
    if (fields && !fields.number('normalized')) return `${className} ${PENDING}`;
    return text(localOf(it.long('fastTime'), zone), it);
  };

/** Names such as CET come from resource bundles, which only code can look up. */
function zoneName({ zone, offset }: Local): string {
  if (!zone || (offset === 0 && /^(Etc\/)?UTC$/.test(zone.id))) return 'UTC';
  return offset === 0 ? 'GMT' : `GMT${offsetText(offset)}`;
}

function dateText(local: Local): string {
  const { year, month, day } = local.day;
  const weekday = WEEKDAYS_FROM_1970[modulo(local.epochDay, 7)];
  return `${weekday} ${MONTHS[month - 1]} ${pad(day)} ${clockText(local.time)} ${zoneName(local)} ${year > 0 ? year : 1 - year}`;
}

/** These texts name no zone and no era, and releases print a year of five digits differently. */
const sql = (text: (local: Local, nanos: number) => string): Rule =>
  inDefaultZone((local, it) => {
    const nanos = it.find('nanos') ? it.number('nanos') : local.time.nano;
    const isPlain = local.zone && local.day.year >= 1 && local.day.year <= 9999;
    return isPlain ? text(local, nanos) : instantText(divided(local.moment, 1000)[0], nanos);
  });

/** Its own `toString()` lists some thirty fields. */
const calendar: Rule = async (it, showing) => {
  const { reader, className } = showing;
  if (it.number('isTimeSet')) {
    const { zone, offset, epochDay, time } = localOf(it.long('time'), await zoneOf(reader, it.reference('zone')));
    const place = zone ? `${offsetText(offset)}[${escapeUnprintable(zone.id)}]` : 'Z';
    const note = epochDay < FIRST_GREGORIAN_DAY ? ' (ISO calendar)' : '';
    return `${className} ${dayText(gregorianDay(epochDay))}T${fullTimeText(time)}${place}${note}`;
  }
  if (!showing.isOpen) return `${className} ${PENDING}`;
  const column = async (field: string): Promise<number[]> =>
    (await reader.elements(it.reference(field), 0, CALENDAR_FIELDS.length)).map(({ value }) => Number(value));
  const [values, stamps] = await Promise.all([column('fields'), column('stamp')]);
  const known = CALENDAR_FIELDS.flatMap((name, at) =>
    (stamps[at] ?? 0) > (MAIN_FIELDS.includes(name) ? 0 : COMPUTED) ? [`${name}=${values[at]}`] : [],
  );
  return `${className} ${PENDING} {${known.join(', ')}}`;
};

export const LEGACY_DATES: Family = {
  texts: {
    'java.util.Date': inDefaultZone(dateText),
    'java.sql.Date': sql(({ day }) => dayText(day)),
    'java.sql.Time': sql(({ time }) => clockText(time)),
    'java.sql.Timestamp': sql(
      ({ day, time }, nanos) => `${dayText(day)} ${clockText(time)}.${pad(nanos, 9).replace(/0{1,8}$/, '')}`,
    ),
  },
  summaries: {
    'java.util.Calendar': calendar,
    'sun.util.calendar.ZoneInfo': async (it, showing) => `${showing.className} ${await word(it.value('ID'), showing)}`,
  },
};
