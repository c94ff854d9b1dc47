// `npm run test:editor [-- api|screen [PATTERN]]`. The api suite runs inside VS Code's extension host. The screen suite
// installs the .vsix, and uses the keyboard and the mouse.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { runCleanUps } from '../support/cleanUp';
import { folderWith } from '../support/files';
import { Workbench } from './screen/workbench';
import { endSuite } from './support/afterSuite';
import { runInCodeServer, runInDesktop, downloadDesktop } from './support/extensionHost';
import { runMocha } from './support/mocha';

const [only, grep = ''] = process.argv.slice(2);

async function apiSuite() {
  const scratch = folderWith();
  const [workspace, totals] = [path.join(scratch, 'workspace'), path.join(scratch, 'totals.json')];
  mkdirSync(workspace);
  const run = {
    entry: path.join(__dirname, 'api', 'index.js'),
    workspace,
    env: { JVM_DEBUG_SUITE: JSON.stringify({ totals, grep }) },
  };
  const desktop = !process.env.JVM_DEBUG_CODE_SERVER && (await downloadDesktop());
  await (desktop ? runInDesktop(desktop, run) : runInCodeServer(run));
  // VS Code reports success when its extension host dies, so only the suite's own last word counts.
  if (!existsSync(totals)) throw new Error('The extension host ended before the suite did.');
  return JSON.parse(readFileSync(totals, 'utf8'));
}

async function screenSuite() {
  await Workbench.serve();
  return runMocha(path.join(__dirname, 'screen'), grep);
}

async function main() {
  let [passed, failed] = [0, 0];
  for (const [name, suite] of Object.entries({ api: apiSuite, screen: screenSuite })) {
    if (only && only !== name) continue;
    try {
      const totals = await suite();
      passed += totals.passed;
      failed += totals.failed;
    } catch (error) {
      console.error(error);
      failed++;
    }
    await endSuite();
    await runCleanUps();
  }
  console.log(`editor: ${passed} passed, ${failed} failed`);
  process.exit(failed > 0 || passed === 0 ? 1 : 0);
}

// Exiting, unlike dying of the signal, ends the servers that were started.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
main();
