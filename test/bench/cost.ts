// Measures how much an attached debugger slows a program that never stops.
import path from 'node:path';
import { runCleanUps } from '../support/cleanUp';
import { Editor } from './support/editor';
import { median, printTable, progress, rounded } from './support/figures';
import { springExample } from './support/springExample';
import { compile, copyProgram, idleClass, readyJvm, scratch, write } from './support/targets';

const BREAKPOINTS = 20;
/** The third tells the cost of the exception filters from the rest. */
const SETUPS = {
  'idle agent': undefined,
  debugged: {},
  'no exception filter': { filters: [] },
  'with User-Unhandled': { filters: ['uncaught', 'userUnhandled'] },
};

export async function cost({ runs = 5 }) {
  progress('cost: building the programs');
  const programs = { "Spring Boot's start-up": springBoot(), '100,000 rounds of three throws': throwingLoop() };
  const rows = [];
  for (const [title, program] of Object.entries(programs)) {
    const setups = Object.values(SETUPS).slice(0, program.isAllThrows ? -1 : undefined);
    const times = setups.map(() => []);
    for (let run = 0; run < runs; run++) {
      progress(`cost: ${title}, run ${run + 1} of ${runs}`);
      // The order turns, so that no setup always follows the same one.
      for (const turn of setups.keys()) {
        const i = (run + turn) % setups.length;
        times[i].push(await timeOf(program, setups[i]));
        await runCleanUps();
      }
    }
    const [idle, ...debugged] = times.map(median);
    const change = (ms) => (ms / idle - 1).toLocaleString('en-US', { style: 'percent', signDisplay: 'exceptZero' });
    rows.push([title, `${rounded(idle)} ms`, ...debugged.map((ms) => `${rounded(ms)} ms (${change(ms)})`)]);
  }
  printTable(runs === 1 ? 'One run:' : `Medians of ${runs} interleaved runs:`, ['', ...Object.keys(SETUPS)], rows);
}

function writeIdleClasses(cwd, annotation) {
  return Array.from({ length: BREAKPOINTS }, (_, i) =>
    write(cwd, `src/main/java/prices/Idle${i}.java`, idleClass('prices', `Idle${i}`, annotation)),
  );
}

/** The example, with a bean for each breakpoint. */
function springBoot() {
  const example = springExample((folder) => writeIdleClasses(folder, '@org.springframework.stereotype.Service'));
  const { cwd, added: idle } = example;
  const classPath = [compile([copyProgram('Timed', cwd)]), ...example.classPath];
  return { cwd, idle, args: ['-Dserver.port=0', '-cp', classPath.join(path.delimiter), 'Timed', 'prices.Application'] };
}

function throwingLoop() {
  const cwd = scratch();
  const idle = writeIdleClasses(cwd);
  const classes = compile([copyProgram('Timed', cwd), copyProgram('Throwing', cwd), ...idle]);
  // User-Unhandled looks at every throw of the user's own code, which here would take minutes.
  return { cwd, idle, isAllThrows: true, args: [`-DidleClasses=${BREAKPOINTS}`, '-cp', classes, 'Timed', 'Throwing'] };
}

async function timeOf({ cwd, idle, args }, setup) {
  const jvm = await readyJvm(args);
  const editor = setup && Editor.ofOurs();
  await editor?.start('attach', { type: 'jvm', cwd, hostName: '127.0.0.1', port: jvm.port }, () =>
    Promise.all([
      ...idle.map((file) => editor.breakAt(file, ['idle'])),
      setup.filters ? editor.request('setExceptionBreakpoints', setup) : editor.useDefaultFilters(),
    ]),
  );
  jvm.type('');
  const [, ms] = await jvm.untilOutput(/took ([\d.]+) ms/);
  // A breakpoint that never reached the JVM would cost nothing.
  for (const verified = new Set(); editor && verified.size < BREAKPOINTS;) {
    const { breakpoint } = await editor.event('breakpoint');
    if (breakpoint.verified) verified.add(breakpoint.id);
  }
  return Number(ms);
}
