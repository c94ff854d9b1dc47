import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { derivedFiles } from '../../../scripts/derived';
import { readAttach, readLaunch } from '../../../src/config/attributes';
import { splitWords } from '../../../src/config/words';

describe('options', () => {
  it('take defaults, and ignore what editors add', () => {
    const { hostName, port, stepFilters } = readAttach({
      port: ' 5005',
      hostName: null,
      __sessionId: 'x',
      stepFilters: { skipConstructors: true },
    });
    assert.deepEqual(
      [hostName, port, stepFilters.skipClasses, stepFilters.skipConstructors],
      ['localhost', 5005, ['$JDK', '$Libraries'], true],
    );
  });

  it('name the attribute that is wrong, however deep', () => {
    assert.throws(
      () => readLaunch({ stepFilters: { skipClasses: '$JDK' } }),
      /"stepFilters.skipClasses" must be an array of strings/,
    );
    assert.throws(() => readLaunch({ console: 'terminal' }), /one of "internalConsole", "integratedTerminal"/);
    assert.throws(() => readLaunch({ env: { A: [] } }), /"env" must be an object/);
    assert.throws(() => readLaunch({ args: 'a "b' }), /"args" has a " that is never closed/);
  });

  it('split a command line at spaces outside quotes', () => {
    assert.deepEqual(splitWords(String.raw` -Dp="C:\my dir\x" 'a "b"' \"q "" `, 'args'), [
      String.raw`-Dp=C:\my dir\x`,
      'a "b"',
      '"q',
      '',
    ]);
  });
});

describe('generated files', () => {
  it('are up to date: run "npm run generate" if not', () => {
    for (const [file, text] of Object.entries(derivedFiles())) assert.equal(readFileSync(file, 'utf8'), text, file);
  });
});
