import assert from 'node:assert/strict';
import { kotlinFunctionUpTo } from '../../../src/extension/views/kotlinFunctions';

const SOURCE = `class Till(val rate: Int) {
    fun other(elsewhere: Int) { println(elsewhere) }
    fun charge(
        prices: List<Int>,
    ) = runBlocking {
        val doubled = prices.map { it * 2 }
        doubled.forEach {
            val due = it + rate
            println(due)
        }
    }
    fun short(cents: Int) = cents + rate
}`;

describe('the Kotlin function around a stop', () => {
  it('starts at its head, outside the lambdas that are open, and has no `it` of those that have ended', () => {
    const { first, lines } = kotlinFunctionUpTo(SOURCE, 9);
    assert.equal(first, 3);
    assert.equal(lines.length, 7);
    assert.deepEqual(
      lines.filter((line) => /\bit\b/.test(line)).map((line) => line.trim()),
      ['val due = it + rate'],
    );
  });

  it('is its own line if it has no block', () => {
    assert.equal(kotlinFunctionUpTo(SOURCE, 12).first, 12);
  });
});
