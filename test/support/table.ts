import assert from 'node:assert/strict';
import { inspect } from 'node:util';

/** A test of `run`. Each row has its arguments, then the result, or a pattern for the message that it throws. */
export function table(
  title: string,
  run: (...args: unknown[]) => unknown,
  rows: readonly (readonly unknown[])[],
): void {
  it(title, async () => {
    for (const row of rows) {
      const [args, expected] = [row.slice(0, -1), row.at(-1)];
      const given = inspect(args, { breakLength: Infinity });
      if (expected instanceof RegExp) await assert.rejects(async () => run(...args), { message: expected }, given);
      else assert.deepEqual({ given, result: await run(...args) }, { given, result: expected });
    }
  });
}
