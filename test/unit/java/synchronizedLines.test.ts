import assert from 'node:assert/strict';
import { synchronizedLines } from '../../../src/java/source/synchronizedLines';

/** Each line that is asked about ends in the lines that it is under. */
const SOURCE = `class A {
  synchronized void a() {
    first(); // 2
    synchronized (x) { // 2 4
      synchronized (y()) // 2 4 5
      {
        for (int i = 0; i < 3; i++) { // 2 4 5
          synchronized (z) { go("synchronized (s) {"); } // 2 4 5 8
        }
      }
      after(); // 2 4
      run(() -> {
        synchronized (w) { // 13
        } // 13
      });
      new Runnable() {
        public void run() {
          plain(); // none
        }
      };
      switch (k) {
        case 1 -> {
          synchronized (v) {
            /* synchronized (u) { */ deep(); // 2 4 23
          }
        }
      }
    }
  }

  void b() {
    plain(); // none
  }
}`;

describe('the synchronized keywords above a line', () => {
  for (const ending of ['\n', '\r\n', '\r'])
    it(`are those of its own method, with lines that end in ${JSON.stringify(ending)}`, () => {
      SOURCE.split('\n').forEach((text, at) => {
        const expected = /\/\/ ([\d ]+|none)$/.exec(text)?.[1];
        if (expected)
          assert.equal(synchronizedLines(SOURCE.replaceAll('\n', ending), at + 1).join(' ') || 'none', expected, text);
      });
    });

  it('are none in a file that is cut short or is another', () => {
    assert.deepEqual([synchronizedLines('', 5), synchronizedLines('} } ) {', 1)], [[], []]);
  });
});
