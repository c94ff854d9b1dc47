import assert from 'node:assert/strict';
import fc from 'fast-check';
import { callAround, declarationOf } from '../../../src/eval/kotlin/frame/sourceDeclarations';
import { parseKotlin } from '../../../src/eval/kotlin/syntax/parser';
import { Problem } from '../../../src/eval/problem';
import { MAX_LENGTH, MAX_NESTING } from '../../../src/eval/syntax/tokens';
import { Message } from '../../../src/java/kotlin/protobuf';
import { assertQuick, fuzz, soup, unlessRefused } from '../../support/fuzz';

function problemOf(text) {
  try {
    parseKotlin(text);
    return undefined;
  } catch (error) {
    assert.ok(error instanceof Problem, `${text.slice(0, 60)}: ${error.stack}`);
    return error;
  }
}

const VALID = `val ( a , b ) = m . get < K , V > ( 1 , x = * y ) ?. z ?: 0 ; outer@ for ( e in 1 ..< n step 2 ) try {
  z += when ( val o = f { i : Int , _ -> return@f - i } ) { is P , ! in r -> A :: b ; else -> "a\${ b [ 0 ] !! }" as? C }
  } catch ( e : E ) { do continue@outer while ( c ) } finally { var g : ( Int ) -> T ? = if ( a ) 'c' else 1uL }`
  .replace('! in', '!in')
  .split(/ +/);

describe("Kotlin's syntax", () => {
  it('refuses every kind of deep nesting, and long input', () => {
    const openers = '(|-|!|{|f(|a[|if (a)|if (a) b else|when { a ->|try {|while (a)|"${|throw';
    const deep = (opener) => `${opener} `.repeat(5 * MAX_NESTING);
    for (const text of [...openers.split('|').map(deep), `a as ${deep('A<')}`, `a as ${deep('(')}`, `val ${deep('(')}`])
      assert.match(problemOf(`${text} a`).message, /nested/, text.slice(0, 20));
    assert.match(problemOf('1'.padEnd(MAX_LENGTH + 1)).message, /longer than/);
  });

  it('does not go back over the same text again and again', () => {
    for (const piece of ['a < ', 'a<a>(', '{ a, ', '{ (a', 'a < (', '{ a: (', 'f { a -> '])
      assertQuick(piece, () => problemOf(piece.repeat(150)));
  });

  it('throws nothing but a Problem inside the text, whatever it is given', () => {
    const word = fc.constantFrom(...VALID, ...'" """ $ ${ ` \\ \\u00 /* // \n 0x 1e @ object import by'.split(' '));
    const damaged = fc
      .tuple(fc.nat(VALID.length), fc.nat(3), fc.array(word, { maxLength: 2 }))
      .map(([at, count, added]) => VALID.toSpliced(at, count, ...added).join(' '));
    assert.equal(problemOf(VALID.join(' ')), undefined);
    const check = (text) => {
      const at = problemOf(text)?.at ?? 0;
      assert.ok(at >= 0 && at <= text.length);
    };
    fuzz(fc.oneof(damaged, soup([...VALID, ' ', '"', '${'], 12), fc.string({ unit: 'binary' })), check, 3000);
  });
});

describe("a variable's declaration in Kotlin's source", () => {
  /** `^` marks the declaration that is meant, and `|` the stop. */
  function found(marked) {
    const code = marked.replace(/[|^]/g, '');
    const declaration = declarationOf(code, 'x', marked.replace('^', '').indexOf('|'));
    assert.equal(declaration?.at ?? -1, marked.replace('|', '').indexOf('^'), marked);
    return declaration?.kind;
  }

  it('is the innermost one that is in scope', () => {
    for (const [marked, kind] of [
      ['fun f(x: Int) { ^var x = 1; | }', 'var'],
      ['fun f(^x: Int) { run { val x = 1 }; | }', 'parameter'],
      ['fun f() { ^val (a, x) = p; | val x = 2 }', 'val'],
      ['fun f() { for (^x in all) { | } }', 'for'],
      ['fun f() { for (x in all) { }; | }', undefined],
      ['fun f() { all.map ^{ a, x -> | } }', 'lambda'],
      ['fun f() { when (a) { x -> | } }', undefined],
      ['fun g(x: Int) = 1\nfun f() { | }', undefined],
      ['class A { val x = 1\n fun f() { | } }', undefined],
      ['val x = 1\nfun f() { | }', undefined],
    ])
      assert.equal(found(marked), kind, marked);
  });

  it('is looked for in any text without failing', () => {
    const pieces = 'x val var fun for if class ( ) { } [ ] < > -> : , . ? ! = \n'.split(' ');
    fuzz(soup([...pieces, ' ']), (code) => {
      assert.ok((declarationOf(code, 'x', code.length)?.at ?? 0) <= code.length);
      assert.ok((callAround(`${code}{`, code.length) ?? 0) <= code.length);
    });
  });
});

describe("a message of Kotlin's metadata", () => {
  it('has numbers, packed or not, texts and messages', () => {
    const message = new Message(Buffer.from('089601' + '0a020304' + '12026f6b' + '1a020807', 'hex'));
    assert.deepEqual([message.numbers(1), message.text(2), message.message(3).number(1)], [[150, 3, 4], 'ok', 7]);
  });

  it('is refused with a RangeError if it is malformed', () => {
    fuzz(fc.uint8Array({ maxLength: 30 }), (bytes) =>
      unlessRefused(() => new Message(Buffer.from(bytes)).messages(1).map((each) => each.numbers(1))),
    );
  });
});
