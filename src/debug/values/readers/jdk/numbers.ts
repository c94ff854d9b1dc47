// Big numbers, ids and sets of bits.
import { UnknownLayout, type Reader, type Snapshot } from '../../reader';
import type { Family, Rule } from '../family';

const MAX_BIG_INTEGER_WORDS = 64;
const MAX_BIT_SET_WORDS = 1024;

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

const bitSet: Rule = async (it, { reader, limit }) => {
  const used = it.number('wordsInUse');
  const words = await reader.elements(it.reference('words'), 0, Math.min(used, MAX_BIT_SET_WORDS));
  let text = '';
  for (const [at, { tag, value }] of words.entries()) {
    if (tag !== 'J') throw new UnknownLayout('words');
    for (let rest = BigInt.asUintN(64, value), bit = 64 * at; rest > 0n; rest >>= 1n, bit++) {
      if (!(rest & 1n)) continue;
      if (text.length > limit) return `{${text}…}`;
      text += `${bit}, `;
    }
  }
  return used > words.length ? `{${text}…}` : `{${text.slice(0, -2)}}`;
};

export const NUMBERS: Family = {
  texts: {
    'java.math.BigInteger': async (it, { reader }) => `${await bigInteger(it, reader)}`,
    async 'java.math.BigDecimal'(it, { reader }) {
      const compact = it.long('intCompact');
      const isInflated = compact === -(2n ** 63n);
      return decimalText(
        isInflated ? await bigInteger(await reader.follow(it, 'intVal'), reader) : compact,
        it.number('scale'),
      );
    },
    'java.util.UUID'(it) {
      const digits = ['mostSigBits', 'leastSigBits'].map((half) =>
        BigInt.asUintN(64, it.long(half)).toString(16).padStart(16, '0'),
      );
      return digits.join('').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    },
    'java.util.BitSet': bitSet,
  },
};
