// `npm run bench`. docs/performance.md has the method.
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { parseArgs } from 'node:util';
import { runCleanUps } from '../support/cleanUp';
import { agents } from './agents';
import { asyncLoops, asyncService, asyncStart } from './async';
import { cost } from './cost';
import { debugTerminal } from './debugTerminal';
import { growth } from './growth';
import { historyLoops, historyService, historySteps, historyTests } from './history';
import { hot } from './hot';
import { kotlin } from './kotlin';
import { kotlinExpressions } from './kotlinExpressions';
import { loop } from './loop';
import { race } from './race';
import { JDK } from './support/targets';

const PARTS = {
  race,
  hot,
  loop,
  kotlin,
  kotlinExpressions,
  growth,
  cost,
  asyncStart,
  asyncLoops,
  asyncService,
  historyLoops,
  historySteps,
  historyService,
  historyTests,
  debugTerminal,
  agents,
};
const USAGE = `Usage: npm run bench -- [${Object.keys(PARTS).join('] [')}] [--only ours|peer] [--runs N]`;

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { only: { type: 'string' }, runs: { type: 'string' } },
  });
  const { only, runs } = values;
  const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
  if (unknown !== undefined) throw new Error(`There is no part named "${unknown}".`);
  if (![undefined, 'ours', 'peer'].includes(only)) throw new Error('--only takes ours or peer.');
  if (runs !== undefined && !/^[1-9]\d*$/.test(runs)) throw new Error('--runs takes a whole number above 0.');
  return { parts: positionals.length > 0 ? positionals : Object.keys(PARTS), only, runs: runs && Number(runs) };
}

async function main() {
  let options;
  try {
    options = readArguments();
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    return 2;
  }
  const hardware = `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`${hardware}, ${type()}, Node ${process.versions.node}, targets on JDK ${JDK.version}.\n`);
  for (const part of options.parts) await PARTS[part](options);
  return 0;
}

const exit = (code) => runCleanUps().finally(() => process.exit(code));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => exit(1));
main().then(exit, (error) => {
  console.error(error);
  return exit(1);
});
