import { Problem } from '../../problem';
import { numberLiteral } from '../../syntax/literals';
import type { NodeOf } from './ast';

const INTEGER = /^(0[xX][\da-fA-F]+|0[bB][01]+|0|[1-9]\d*)([uU]?)(L?)$/;
const FLOATING = /^\d*(\.\d+)?([eE][+-]?\d+)?[fF]?$/;

/** A whole number that is too large for an Int is a Long, with no suffix. */
export function numberNode(written: string, at: number): NodeOf<'literal'> {
  const text = written.replaceAll('_', '');
  const [, digits, unsigned, long] = INTEGER.exec(text) ?? [];
  if (!digits) {
    if (/^\d+$/.test(text) || !FLOATING.test(text)) throw new Problem(at, `${written} is not a number.`);
    return { kind: 'literal', at, value: numberLiteral(written, at, false) };
  }
  const value = BigInt(digits);
  const fits = (bits: bigint): boolean => value < 2n ** (unsigned ? bits : bits - 1n);
  if (!fits(64n)) throw new Problem(at, `${written} is too large for a Long.`);
  return {
    kind: 'literal',
    at,
    isUnsigned: Boolean(unsigned),
    value:
      long || !fits(32n)
        ? { tag: 'J', value: BigInt.asIntN(64, value) }
        : { tag: 'I', value: Number(BigInt.asIntN(32, value)) },
  };
}
