// Classes of the JDK whose text can be worked out from their fields.
import { escapeUnprintable, primitiveLiteral, stringLiteral } from '../../java/literals';
import { PRIMITIVES, type Primitive } from '../../java/primitives';
import { asObject, type Value } from '../../jdwp/values';
import { UnknownLayout, type Reader, type Snapshot } from './reader';

export interface Showing {
  readonly reader: Reader;
  readonly hex: boolean;
  /** The most characters of a text to show. */
  readonly limit: number;
  readonly className: string;
  nested(value: Value): Promise<string>;
}

type Rule = (it: Snapshot, showing: Showing) => string | Promise<string>;

const MAX_BIG_INTEGER_WORDS = 64;
const pad = (number: number, width = 2): string => `${number}`.padStart(width, '0');
const boxed: Rule = (it, { hex }) => primitiveLiteral(it.value('value') as Primitive, hex);
const holder: Rule = async (it, showing) => `${showing.className}[${await showing.nested(it.value('value'))}]`;
const textIn =
  (field: string): Rule =>
  async (it, { reader, limit }) =>
    escapeUnprintable(await reader.text(it.value(field), limit));

function fraction(nanos: number): string {
  return nanos === 0 ? '' : `.${pad(nanos, 9).replace(/(000)+$/, '')}`;
}

function isoInstant(seconds: number, nanos: number): string {
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) throw new UnknownLayout('seconds');
  return date.toISOString().replace('.000', fraction(nanos));
}

async function bigInteger(it: Snapshot, reader: Reader): Promise<bigint> {
  const words = await reader.elements(it.reference('mag'), 0, MAX_BIG_INTEGER_WORDS + 1);
  if (words.length > MAX_BIG_INTEGER_WORDS) throw new UnknownLayout('mag');
  return BigInt(it.number('signum')) * words.reduce((sum, { value }) => (sum << 32n) | BigInt(Number(value) >>> 0), 0n);
}

function decimalText(unscaled: bigint, scale: number): string {
  const [sign, digits] = unscaled < 0n ? ['-', `${-unscaled}`] : ['', `${unscaled}`];
  const exponent = digits.length - 1 - scale;
  if (scale < 0 || exponent < -6)
    return `${sign}${digits.replace(/^(.)(.+)/, '$1.$2')}E${exponent < 0 ? '' : '+'}${exponent}`;
  const padded = digits.padStart(scale + 1, '0');
  return scale === 0 ? sign + digits : `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

const RULES: Readonly<Record<string, Rule>> = {
  ...Object.fromEntries(Object.values(PRIMITIVES).map(({ box }) => [box, boxed])),
  // Groovy and Kotlin keep a variable that a closure shares in one of these.
  'groovy.lang.Reference': (it, showing) => showing.nested(it.value('value')),
  ...Object.fromEntries(
    ['Object', 'Boolean', 'Byte', 'Char', 'Short', 'Int', 'Long', 'Float', 'Double'].map((type): [string, Rule] => [
      `kotlin.jvm.internal.Ref$${type}Ref`,
      (it, showing) => showing.nested(it.value('element')),
    ]),
  ),
  'java.lang.Enum': textIn('name'),
  'java.io.File': textIn('path'),
  'java.net.URI': (it, showing) => (it.reference('string') ? textIn('string')(it, showing) : showing.className),
  'java.lang.Class': async (it, { reader }) => `class ${await (await reader.vm.types.reflectedBy(it.object)).name()}`,
  'java.lang.Thread': async (it, showing) => `${showing.className} ${await showing.nested(it.value('name'))}`,
  async 'java.lang.Throwable'(it, showing) {
    return asObject(it.value('detailMessage'))
      ? `${showing.className}: ${await textIn('detailMessage')(it, showing)}`
      : showing.className;
  },
  async 'java.lang.AbstractStringBuilder'(it, { reader, limit, className }) {
    const excerpt = await reader.vm.strings.builderExcerpt(it.object, limit, reader.heap);
    return excerpt ? `${className} ${stringLiteral(excerpt.text)}${excerpt.length > limit ? '…' : ''}` : className;
  },
  'java.math.BigInteger': async (it, { reader }) => `${await bigInteger(it, reader)}`,
  async 'java.math.BigDecimal'(it, { reader }) {
    const compact = it.value('intCompact').value as bigint;
    return decimalText(
      compact === -(2n ** 63n) ? await bigInteger(await reader.snapshot(it.reference('intVal')), reader) : compact,
      it.number('scale'),
    );
  },
  'java.util.Optional': (it, showing) => (it.reference('value') ? holder(it, showing) : 'Optional.empty'),
  'java.util.UUID'(it) {
    const digits = ['mostSigBits', 'leastSigBits'].map((half) =>
      BigInt.asUintN(64, it.value(half).value as bigint)
        .toString(16)
        .padStart(16, '0'),
    );
    return digits.join('').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  },
  'java.util.concurrent.atomic.AtomicInteger': holder,
  'java.util.concurrent.atomic.AtomicLong': holder,
  'java.util.concurrent.atomic.AtomicReference': holder,
  'java.util.concurrent.atomic.AtomicBoolean': (it) => `AtomicBoolean[${it.number('value') !== 0}]`,
  'java.time.Instant': (it) => isoInstant(it.number('seconds'), it.number('nanos')),
  'java.time.LocalDate': (it) =>
    `${it.number('year') < 0 ? '-' : ''}${pad(Math.abs(it.number('year')), 4)}-${pad(it.number('month'))}-${pad(it.number('day'))}`,
  'java.time.LocalTime'(it) {
    const seconds =
      it.number('second') + it.number('nano') > 0 ? `:${pad(it.number('second'))}${fraction(it.number('nano'))}` : '';
    return `${pad(it.number('hour'))}:${pad(it.number('minute'))}${seconds}`;
  },
  'java.time.LocalDateTime': async (it, showing) =>
    (await Promise.all(['date', 'time'].map((part) => showing.nested(it.value(part))))).join('T'),
};

/** The rule for the first of these classes that has one. */
export function simpleRuleFor(lineage: readonly string[]): Rule | undefined {
  return lineage.map((name) => (Object.hasOwn(RULES, name) ? RULES[name] : undefined)).find(Boolean);
}
