// java.time and its subpackages.
import type { Snapshot } from '../../reader';
import { dayText, fullTimeText, instantText, yearText, type Day } from './civilTime';
import { forEach, inPackage, type Family, type Rule } from '../family';
import { madeOf, pad, textIn, wordIn } from '../rules';

const JAPANESE_ERAS = ['Meiji', 'Taisho', 'Showa', 'Heisei', 'Reiwa'];

const dayOf = (it: Snapshot): Day => ({ year: it.number('year'), month: it.number('month'), day: it.number('day') });
const amount = (count: number | bigint, unit: string): string => (count ? `${count}${unit}` : '');

function durationText(nanos: bigint): string {
  const size = nanos < 0n ? -nanos : nanos;
  const seconds = size / 1_000_000_000n;
  const secondsText = `${seconds % 60n}.${pad(size % 1_000_000_000n, 9)}`.replace(/\.?0*$/, '');
  const parts = [
    amount(seconds / 3600n, 'H'),
    amount((seconds / 60n) % 60n, 'M'),
    secondsText === '0' ? '' : `${secondsText}S`,
  ];
  return `PT${parts.map((part) => (part && nanos < 0n ? `-${part}` : part)).join('') || '0S'}`;
}

function periodText(it: Snapshot): string {
  return `P${amount(it.number('years'), 'Y') + amount(it.number('months'), 'M') + amount(it.number('days'), 'D') || '0D'}`;
}

const dateAndTime = madeOf(['date', 'time'], (date, time) => `${date}T${time}`);

const zoned: Rule = (it, showing) => {
  const isFixed = it.value('zone').value === it.value('offset').value;
  const join = (local: string, offset: string, zone: string): string => local + offset + (isFixed ? '' : `[${zone}]`);
  return madeOf(['dateTime', 'offset', 'zone'], join)(it, showing);
};

const eraDay = (era: string, { year, month, day }: Day): string => `${era} ${year}-${pad(month)}-${pad(day)}`;

/** A calendar that differs from ISO's only in where it starts to count years. */
const shiftedDate =
  (name: string, addedYears: number, era: string): Rule =>
  async (it, { reader }) => {
    const iso = dayOf(await reader.follow(it, 'isoDate'));
    const year = iso.year + addedYears;
    return eraDay(`${name} ${year > 0 ? era : `BEFORE_${era}`}`, { ...iso, year: year > 0 ? year : 1 - year });
  };

/** These enums print a `name` of their own, which hides that of Enum. */
const displayName: Rule = (it, showing) => wordIn('name')(it.ownFirst, showing);

const range = (it: Snapshot, ...fields: string[]): string =>
  [...new Set(fields.map((each) => it.long(each)))].join('/');

const texts = inPackage<Rule>('java.time', {
  Instant: (it) => instantText(it.long('seconds'), it.number('nanos')),
  LocalDate: (it) => dayText(dayOf(it)),
  LocalTime(it) {
    const time = {
      hour: it.number('hour'),
      minute: it.number('minute'),
      second: it.number('second'),
      nano: it.number('nano'),
    };
    return fullTimeText(time).replace(/:00$/, '');
  },
  LocalDateTime: dateAndTime,
  OffsetTime: madeOf(['time', 'offset'], (time, offset) => time + offset),
  OffsetDateTime: madeOf(['dateTime', 'offset'], (local, offset) => local + offset),
  ZonedDateTime: zoned,
  ...forEach(['ZoneOffset', 'ZoneRegion'], wordIn('id')),
  Year: (it) => `${it.number('year')}`,
  YearMonth: (it) => `${yearText(it.number('year'))}-${pad(it.number('month'))}`,
  MonthDay: (it) => `--${pad(it.number('month'))}-${pad(it.number('day'))}`,
  Duration: (it) => durationText(it.long('seconds') * 1_000_000_000n + BigInt(it.number('nanos'))),
  Period: periodText,

  Clock$SystemClock: madeOf(['zone'], (zone) => `SystemClock[${zone}]`),
  Clock$FixedClock: madeOf(['instant', 'zone'], (instant, zone) => `FixedClock[${instant},${zone}]`),
  Clock$OffsetClock: madeOf(['baseClock', 'offset'], (base, offset) => `OffsetClock[${base},${offset}]`),
  Clock$TickClock: async (it, showing) =>
    `TickClock[${await showing.part(it.value('baseClock'))},${durationText(it.long('tickNanos'))}]`,

  'chrono.IsoChronology': () => 'ISO',
  'chrono.JapaneseChronology': () => 'Japanese',
  'chrono.MinguoChronology': () => 'Minguo',
  'chrono.ThaiBuddhistChronology': () => 'ThaiBuddhist',
  'chrono.HijrahChronology': textIn('typeId'),
  'chrono.JapaneseEra': (it, showing) =>
    JAPANESE_ERAS[it.number('eraValue') + 1] ?? showing.fields(['eraValue', 'since']),
  async 'chrono.JapaneseDate'(it, showing) {
    const [era, iso] = await Promise.all([showing.part(it.value('era')), showing.reader.follow(it, 'isoDate')]);
    return eraDay(`Japanese ${era}`, { ...dayOf(iso), year: it.number('yearOfEra') });
  },
  'chrono.MinguoDate': shiftedDate('Minguo', -1911, 'ROC'),
  'chrono.ThaiBuddhistDate': shiftedDate('ThaiBuddhist', 543, 'BE'),
  async 'chrono.HijrahDate'(it, showing) {
    const day = { year: it.number('prolepticYear'), month: it.number('monthOfYear'), day: it.number('dayOfMonth') };
    return eraDay(`${await showing.part(it.value('chrono'))} AH`, day);
  },
  'chrono.ChronoLocalDateTimeImpl': dateAndTime,
  'chrono.ChronoZonedDateTimeImpl': zoned,
  'chrono.ChronoPeriodImpl': async (it, showing) => `${await showing.part(it.value('chrono'))} ${periodText(it)}`,

  ...forEach(['temporal.ChronoUnit', 'temporal.ChronoField'], displayName),
  'temporal.ValueRange': (it) =>
    `${range(it, 'minSmallest', 'minLargest')} - ${range(it, 'maxSmallest', 'maxLargest')}`,
  'temporal.WeekFields': async (it, showing) =>
    `WeekFields[${await showing.part(it.value('firstDayOfWeek'))},${it.number('minimalDays')}]`,
  async 'zone.ZoneOffsetTransition'(it, showing) {
    const seconds = async (field: string): Promise<number> =>
      (await showing.reader.follow(it, field)).number('totalSeconds');
    const [before, after, text] = await Promise.all([
      seconds('offsetBefore'),
      seconds('offsetAfter'),
      madeOf(['transition', 'offsetBefore', 'offsetAfter'], (local, from, to) => `${local}${from} to ${to}`)(
        it,
        showing,
      ),
    ]);
    return `Transition[${after > before ? 'Gap' : 'Overlap'} at ${text}]`;
  },
});

export const TIME: Family = { texts };
