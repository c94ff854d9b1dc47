import assert from 'node:assert/strict';
import { splitLogMessage } from '../../../src/debug/breakpoints/logMessage';
import { parseExceptionCondition } from '../../../src/debug/exceptions/exceptionFilters';
import { ThrowBudget } from '../../../src/debug/exceptions/throwBudget';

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

describe('the budget for judging caught exceptions', () => {
  it('never ignores a class that throws now and then, and soon ignores one that throws in a loop', () => {
    const pauses = (gap) => {
      const budget = new ThrowBudget(100);
      return Array.from({ length: 500 }, (_, index) => budget.charge('A', 1, index * gap)).filter(Boolean).length;
    };
    assert.equal(pauses(100), 0);
    assert.ok(pauses(1) > 300);
  });
});
