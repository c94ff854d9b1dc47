import { readdirSync } from 'node:fs';
import path from 'node:path';
import Mocha from 'mocha';
import { mochaHooks } from '../../support/hooks';

/** Runs the tests of one folder in this process. */
export async function runMocha(folder, grep) {
  const mocha = new Mocha({ timeout: 300_000, slow: 4000, grep, forbidPending: true, rootHooks: mochaHooks });
  for (const name of readdirSync(folder).sort()) if (name.endsWith('.test.ts')) mocha.addFile(path.join(folder, name));
  let runner;
  const failed = await new Promise((resolve) => (runner = mocha.run(resolve)));
  return { passed: runner.stats.passes, failed };
}
