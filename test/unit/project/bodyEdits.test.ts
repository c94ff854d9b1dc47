import assert from 'node:assert/strict';
import { withBodyEdits } from '../../../src/project/build/incremental/bodyEdits';

describe('a ledger that another set has compiled Kotlin for', () => {
  const inputs = { 'A.kt': { hash: 'a1' }, 'A.class': { hash: 'c1' }, 'A$1.class': { hash: 'l1' } };
  const after = (...edits) => {
    const ledger = withBodyEdits({ inputs, made: ['A$1.class'] }, edits);
    return [...Object.entries(ledger.inputs).map(([file, { hash }]) => `${file}=${hash}`), ...ledger.made].join(' ');
  };

  it('takes over the edits that start from what it has', () => {
    const first = [
      ['A.kt', 'a1', 'a2'],
      ['A$1.class', 'l1', null],
      ['A$2.class', null, 'l2'],
    ];
    const second = [
      ['A.kt', 'a2', 'a3'],
      ['A.class', 'c1', 'c2'],
    ];
    assert.equal(after(first, second), 'A.kt=a3 A.class=c2 A$2.class=l2');
    assert.equal(after(second), 'A.kt=a1 A.class=c1 A$1.class=l1 A$1.class');
  });
});
