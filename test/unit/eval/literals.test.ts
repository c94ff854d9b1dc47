import { numberLiteral, textBlock, unescape } from '../../../src/eval/syntax/literals';
import { table } from '../../support/table';

describe('a literal in an expression', () => {
  const number = (text) => Object.values(numberLiteral(text.replace(/^-/, ''), 0, text.startsWith('-')));
  table('is a number of its type', number, [
    ['1_000', ['I', 1000]],
    ['017', ['I', 15]],
    ['0b101L', ['J', 5n]],
    ['0xFFFFFFFF', ['I', -1]],
    ['-2147483648', ['I', -2147483648]],
    ['0x1.8p1', ['D', 3]],
    ['09.5', ['D', 9.5]],
    ['0.1f', ['F', Math.fround(0.1)]],
    ['4.9e-324', ['D', Number.MIN_VALUE]],
    ['0e999999', ['D', 0]],
    ['2147483648', /too large for an int/],
    ['9223372036854775808L', /too large for a long/],
    ['09', /not a number/],
    ['1_', /not a number/],
    ['0x_1', /not a number/],
    ['1e39f', /out of the range of a float/],
    ['1e-400', /out of the range of a double/],
  ]);

  table('has escapes', (text) => unescape(text, 0), [
    ['a\\tb\\s\\\\n', 'a\tb \\n'],
    ['\\101\\0\\477', "A\0'7"],
    ['\\q', /\\q is not an escape sequence/],
  ]);

  table('loses the margin of its text block', (text) => textBlock(text, 0), [
    ['    a  \r\n\n      b\n    ', 'a\n\n  b\n'],
    ['    a\n  ', '  a\n'],
    ['  a\\\n  b\\s', 'ab '],
  ]);
});
