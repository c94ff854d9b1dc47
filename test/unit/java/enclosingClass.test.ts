import assert from 'node:assert/strict';
import { classOfEachLine } from '../../../src/java/source/enclosingClass';
import { codeOnly } from '../../../src/java/source/sourceHeader';

/** A line ends in the class that it must be given. The others must be given none. */
const SOURCE = `
@Marked({ "class Fake {" })
public class Outer<T extends Comparable<T>> {
  int[] table = { 1, 2 };
  void run() {
    if (new Object().equals(Outer.class)) { // Outer
      call(); // Outer
    } // Outer
    for (int i = 0; i < 2; i++) { call(); } // Outer
    submit(() -> { // Outer
      call(); // Outer
    }); // Outer
    new Thread(() -> { call(); }) {
      public void run() {
        call();
      }
    };
    submit(new Runnable() { public void run() { call(); } });
    class Local {
      void run() {
        call();
      }
    }
    call(); // Outer
  }
  enum Kind {
    ODD(1) {
      int weight() {
        return 1;
      }
    };
    int weight() {
      return 0; // Outer$Kind
    }
  }
  record Pair(int left) {
    interface Deep {
      default void run() {
        call(); // Outer$Pair$Deep
      }
    }
  }
}
void main() {
  call();
}
`;

describe('the class of a line', () => {
  it('is named only where javac is sure to put its code there', () => {
    const lines = SOURCE.trimEnd().split('\n');
    const found = classOfEachLine(codeOnly(SOURCE));
    assert.deepEqual(
      lines.map((line, at) => `${line} = ${found[at]}`),
      lines.map((line) => `${line} = ${/\/\/ (\S+)$/.exec(line)?.[1]}`),
    );
  });
});
