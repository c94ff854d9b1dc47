import assert from 'node:assert/strict';
import { splitLogMessage } from '../../../src/debug/breakpoints/logMessage';
import { parseHitCondition } from '../../../src/debug/breakpoints/hitRules';
import { parseExceptionCondition } from '../../../src/debug/exceptions/exceptionFilters';
import { breakModeFor } from '../../../src/debug/exceptions/exceptionStops';
import { deliveryFor } from '../../../src/debug/redefinition/newClasses';

describe('a log message', () => {
  it('keeps braces that hold no expression as text', () => {
    assert.deepEqual(splitLogMessage('{} \\{a} {f("}")} {open'), [
      { text: '{} {a} ' },
      { code: 'f("}")' },
      { text: ' {open' },
    ]);
  });
});

describe('an exception condition', () => {
  const lineage = ['com.shop.Stock$Empty', 'java.io.IOException', 'java.lang.Exception'];

  it('matches a name against superclasses too, and a wildcard against the class alone', () => {
    for (const condition of ['', 'IOException', 'Empty', 'Stock.Empty', 'com.shop.*', '!java.*', 'Error, *Empty'])
      assert.ok(parseExceptionCondition(condition)(lineage), condition);
    for (const condition of ['Error', 'java.*', '! IOException', 'com.* !Empty'])
      assert.ok(!parseExceptionCondition(condition)(lineage), condition);
  });
});

describe('a hit condition', () => {
  it('picks its hits', () => {
    const picked = (text) => [1, 2, 3, 4].filter(parseHitCondition(text)).join('');
    assert.deepEqual(['2', '== 2', '>2', ' >= 2 ', '%2'].map(picked), ['2', '2', '34', '234', '24']);
    for (const text of ['%0', 'two', '2 3', '-1']) assert.throws(() => parseHitCondition(text), /is not understood/);
  });
});

describe('the filter that stops at a throw', () => {
  const all = ['uncaught', 'userUnhandled', 'caught'];

  it("is the strictest that fits, and none for the JDK's own business", () => {
    for (const [handledBy, leaves, asked, expected] of [
      [undefined, ['user'], all, 'unhandled'],
      [undefined, ['user'], ['userUnhandled'], 'userUnhandled'],
      [undefined, ['user'], ['caught'], undefined],
      ['jdk', ['user'], all, 'userUnhandled'],
      ['jdk', ['user'], ['uncaught'], undefined],
      ['user', ['user'], all, 'always'],
      ['user', ['user'], ['userUnhandled'], undefined],
      ['jdk', ['jdk'], all, undefined],
    ])
      assert.equal(breakModeFor({ handledBy, leaves }, asked), expected, `${handledBy} ${leaves} ${asked}`);
  });
});

describe('the new classes that a replaced one needs', () => {
  const compiled = (name, superclass, ...uses) => ({
    shape: { name, superclass, interfaces: [] },
    bytes: Buffer.from([name, superclass, ...uses].join(' ').replaceAll('.', '/')),
  });

  it('are those that it names, also through each other, with supertypes first', () => {
    const candidates = [
      compiled('app.Leaf', 'app.Branch'),
      compiled('app.Unused', 'Object'),
      compiled('app.Branch', 'app.Root'),
      compiled('app.Root', 'Object'),
    ];
    const used = deliveryFor(1n, [compiled('app.Main', 'Object', 'app.Leaf')], [], candidates).classes;
    assert.deepEqual(
      used.map(({ shape }) => shape.name),
      ['app.Root', 'app.Branch', 'app.Leaf'],
    );
  });
});
