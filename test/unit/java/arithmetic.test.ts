import { numberLiteral, textBlock, unescape } from '../../../src/eval/syntax/literals';
import { binary, convert, promoted, unary } from '../../../src/java/arithmetic';
import { primitiveLiteral, primitiveText, stringLiteral } from '../../../src/java/literals';
import { table } from '../../support/table';

const [B, C, S, I, J, D, Z] = [...'BCSIJDZ'].map((tag) => (value) => ({ tag, value }));
const F = (value) => ({ tag: 'F', value: Math.fround(value) });
const [MIN_INT, MAX_INT, MIN_LONG, MAX_LONG] = [-2147483648, 2147483647, -9223372036854775808n, 9223372036854775807n];

describe("Java's arithmetic", () => {
  table('promotes operands', promoted, [
    ['B', 'I'],
    ['C', 'S', 'I'],
    ['I', 'J', 'J'],
    ['J', 'F', 'F'],
    ['F', 'D', 'D'],
  ]);

  table('casts', convert, [
    [I(200), 'B', B(-56)],
    [I(-1), 'C', C(65535)],
    [C(65535), 'S', S(-1)],
    [J(0x1_8000_0000n), 'I', I(MIN_INT)],
    [D(-0.9), 'I', I(0)],
    [D(NaN), 'I', I(0)],
    [D(NaN), 'J', J(0n)],
    [D(1e10), 'I', I(MAX_INT)],
    [D(1e10), 'B', B(-1)],
    [D(Infinity), 'J', J(MAX_LONG)],
    [D(-Infinity), 'J', J(MIN_LONG)],
    [D(1e39), 'F', F(Infinity)],
    [I(16777217), 'F', F(16777216)],
    [J(0n), 'F', F(0)],
    // By way of a double, this would round down.
    [J(2n ** 60n + 2n ** 36n + 1n), 'F', F(2 ** 60 + 2 ** 37)],
  ]);

  table('negates', unary, [
    ['-', I(MIN_INT), I(MIN_INT)],
    ['-', I(0), I(0)],
    ['-', D(0), D(-0)],
    ['-', J(MIN_LONG), J(MIN_LONG)],
    ['~', J(5n), J(-6n)],
    ['!', Z(true), Z(false)],
  ]);

  table('wraps, truncates and masks shift distances', (left, operator, right) => binary(operator, left, right), [
    [I(MAX_INT), '+', I(1), I(MIN_INT)],
    [I(MAX_INT), '*', I(MAX_INT), I(1)],
    [I(MIN_INT), '/', I(-1), I(MIN_INT)],
    [I(-7), '/', I(2), I(-3)],
    [I(-7), '%', I(2), I(-1)],
    [I(-4), '%', I(2), I(0)],
    [I(1), '<<', I(33), I(2)],
    [I(-1), '>>>', I(28), I(15)],
    [I(-1), '>>>', I(0), I(-1)],
    [J(MIN_LONG), '/', J(-1n), J(MIN_LONG)],
    [J(1n), '<<', I(-1), J(MIN_LONG)],
    [J(-1n), '>>>', I(1), J(MAX_LONG)],
    [J(-8n), '>>', I(65), J(-4n)],
    [F(16777216), '+', F(1), F(16777216)],
    [D(-1), '/', D(0), D(-Infinity)],
    [D(5.5), '%', D(-2), D(1.5)],
    [D(NaN), '==', D(NaN), Z(false)],
    [D(0), '==', D(-0), Z(true)],
    [Z(true), '^', Z(true), Z(false)],
    [I(1), '/', I(0), /^$/],
    [J(1n), '%', J(0n), /^$/],
  ]);
});

describe('a literal', () => {
  table('of a number is read as javac reads it', (text) => numberLiteral(text.replace(/^-/, ''), 0, text[0] === '-'), [
    ['0', I(0)],
    ['017', I(15)],
    ['0_7', I(7)],
    ['0b101', I(5)],
    ['0xFFFF_FFFF', I(-1)],
    ['0x1f', I(31)],
    ['1_000L', J(1000n)],
    ['-2147483648', I(MIN_INT)],
    ['.5', D(0.5)],
    ['1.', D(1)],
    ['09.5', D(9.5)],
    ['1e3f', F(1000)],
    ['0x1.8p1', D(3)],
    ['4.9e-324', D(Number.MIN_VALUE)],
    ['1.7976931348623157e308', D(Number.MAX_VALUE)],
    ['0e999999', D(0)],
    ['1.00000017881393421514957253748434595763683319091796875001f', F(1 + 2 ** -23)],
    ['2147483648', /too large for an int/],
    ['9223372036854775808L', /too large for a long/],
    ['1e39f', /range of a float/],
    ['1e-400', /range of a double/],
    ['09', /not a number/],
    ['1_', /not a number/],
    ['0x_1', /not a number/],
    ['1_.0', /not a number/],
  ]);

  table('of a string has its escapes read', (text) => unescape(text, 0), [
    [String.raw`a\tb\s\\n`, 'a\tb \\n'],
    [String.raw`\101\0\400`, 'A\0 0'],
    [String.raw`\q`, /\\q is not an escape/],
  ]);

  table('of a text block loses its margin', (text) => textBlock(text, 0), [
    ['    a\r\n      b  \n\n    ', 'a\n  b\n\n'],
    ['    a\n  ', '  a\n'],
    ['  a\\\n  b\\s', 'ab '],
  ]);

  table('of a floating-point number is written as Java 19 writes it', primitiveText, [
    [D(100), '100.0'],
    [D(-0), '-0.0'],
    [D(0.001), '0.001'],
    [D(0.0001), '1.0E-4'],
    [D(9999999), '9999999.0'],
    [D(1e7), '1.0E7'],
    [D(2e23), '2.0E23'],
    [D(Number.MIN_VALUE), '4.9E-324'],
    [D(-Infinity), '-Infinity'],
    [F(0.1), '0.1'],
    [F(1 / 3), '0.33333334'],
    [F(2 ** -149), '1.4E-45'],
    [F(3.4028235e38), '3.4028235E38'],
  ]);

  table('is shown in hexadecimal on request', primitiveLiteral, [
    [B(-1), true, '0xff'],
    [J(-1n), true, '0xffffffffffffffff'],
    [D(1), true, '1.0'],
    [C(39), false, "'\\''"],
    [C(0), false, "'\\u0000'"],
  ]);

  table('of a string stays on its line', stringLiteral, [
    ['a"\\\n', String.raw`"a\"\\\n"`],
    ['\u202e\ud800', '"\\u202e\\ud800"'],
    ['é😀', '"é😀"'],
  ]);
});
