import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { walk } from '../support/walk';

// For a long run: JVM_DEBUG_WALK=50000 JVM_DEBUG_WALK_SEED=7 npx mocha test/scenarios/walk.test.ts
const count = Number(process.env.JVM_DEBUG_WALK ?? 1000);
const seed = Number(process.env.JVM_DEBUG_WALK_SEED ?? 1);

onEachJdk('a random walk', (jdk) => {
  it(`answers each of ${count} actions once, and leaves the program its result`, async function () {
    this.timeout(120_000 + count * 100);
    const tally = await walk(jdk, seed + jdk.version, count);
    if (process.env.JVM_DEBUG_WALK) console.log(JSON.stringify(tally));
    for (const command of ['next', 'stackTrace', 'variables', 'evaluate'])
      assert.ok(tally[command] > 0, `no ${command} succeeded`);
  });
});
