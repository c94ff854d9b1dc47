import assert from 'node:assert/strict';
import fc from 'fast-check';

/** Quick and the same each time. JVM_DEBUG_FUZZ=100 makes a hundred times the runs, from another seed. */
export function seeded(runs) {
  const scale = Number(process.env.JVM_DEBUG_FUZZ ?? 1);
  return { seed: scale, numRuns: runs * scale };
}

export function fuzz(inputs, check, runs = 500) {
  fc.assert(
    fc.property(inputs, (input) => void check(input)),
    seeded(runs),
  );
}

/** The result, or undefined if `read` refuses the input in the way that it promises to. */
export function unlessRefused(read, refusal = RangeError) {
  try {
    return read();
  } catch (error) {
    assert.ok(error instanceof refusal && !/call stack|Invalid (array|string) length/.test(error.message), error.stack);
    return undefined;
  }
}

/** Good bytes with a few of them overwritten, and sometimes cut short. */
export function damaged(bytes) {
  const change = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255)));
  const length = fc.oneof({ arbitrary: fc.constant(bytes.length), weight: 4 }, fc.nat(bytes.length));
  return fc.tuple(fc.array(change, { minLength: 1, maxLength: 4 }), length).map(([changes, kept]) => {
    const copy = Buffer.from(bytes);
    for (const [at, value] of changes) copy[at] = value;
    return copy.subarray(0, kept);
  });
}

/** Texts made of the pieces that a parser looks for. */
export function soup(pieces, maxLength = 30) {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...pieces), weight: 20 },
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  return fc.array(piece, { maxLength, size: 'max' }).map((all) => all.join(''));
}

/** Counts processor time, which a busy machine does not stretch. */
export function assertQuick(what, work, limitMs = 2000) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  assert.ok(user + system < 1000 * limitMs, `${what} took ${Math.round((user + system) / 1000)} ms`);
}
