import assert from 'node:assert/strict';
import { splitLogMessage } from '../../../src/debug/breakpoints/logMessage';
import { parseExceptionCondition } from '../../../src/debug/exceptions/exceptionFilters';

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
