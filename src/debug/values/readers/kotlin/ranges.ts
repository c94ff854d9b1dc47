// Ranges and progressions.
import { escapeUnprintable, primitiveText } from '../../../../java/literals';
import type { Primitive } from '../../../../java/primitives';
import type { Snapshot } from '../../reader';
import { forEach, inPackage, type Family, type Rule, type View } from '../family';
import { unsignedText } from './unboxed';

const MAX_LISTED = 2n ** 31n - 1n;

const integerIn = (it: Snapshot, field: string): bigint => BigInt(it.primitive(field).value);
const signedText = (end: Primitive): string => escapeUnprintable(primitiveText(end));

function progressions(kinds: readonly string[], endText: (end: Primitive) => string): Record<string, Rule> {
  const ends = (it: Snapshot, between: string): string =>
    ['first', 'last'].map((field) => endText(it.primitive(field))).join(between);
  const progression: Rule = (it) => {
    const step = integerIn(it, 'step');
    return step > 0n ? `${ends(it, '..')} step ${step}` : `${ends(it, ' downTo ')} step ${-step}`;
  };
  return {
    ...forEach<Rule>(
      kinds.map((kind) => `${kind}Range`),
      (it) => ends(it, '..'),
    ),
    ...forEach(
      kinds.map((kind) => `${kind}Progression`),
      progression,
    ),
  };
}

const interval =
  (start: string, end: string, between: string): Rule =>
  async (it, showing) =>
    (await Promise.all([start, end].map((field) => showing.nested(it.value(field))))).join(between);

const steps: View = (it) => {
  const [first, step] = [integerIn(it, 'first'), integerIn(it, 'step')];
  const distance = integerIn(it, 'last') - first;
  const count = distance * step < 0n ? 0n : distance / step + 1n;
  const { tag } = it.primitive('first');
  const valueAt = (index: number): Primitive => {
    const value = first + BigInt(index) * step;
    return tag === 'J' ? { tag, value } : { tag: tag === 'C' ? 'C' : 'I', value: Number(value) };
  };
  return {
    size: Number(count < MAX_LISTED ? count : MAX_LISTED),
    page: (start, length) => Promise.resolve(Array.from({ length }, (_, at) => ({ value: valueAt(start + at) }))),
  };
};

export const KOTLIN_RANGES: Family = {
  texts: inPackage<Rule>('kotlin.ranges', {
    ...progressions(['Int', 'Long', 'Char'], signedText),
    ...progressions(['UInt', 'ULong'], unsignedText),
    ...forEach(['ClosedDoubleRange', 'ClosedFloatRange'], interval('_start', '_endInclusive', '..')),
    ...forEach(['OpenEndDoubleRange', 'OpenEndFloatRange'], interval('_start', '_endExclusive', '..<')),
    ComparableRange: interval('start', 'endInclusive', '..'),
    ComparableOpenEndRange: interval('start', 'endExclusive', '..<'),
  }),
  views: inPackage('kotlin.ranges', forEach(['IntProgression', 'LongProgression', 'CharProgression'], steps)),
};
