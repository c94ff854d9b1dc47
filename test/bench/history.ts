// Measures what `record` costs, and how quick the past is.
import assert from 'node:assert/strict';
import path from 'node:path';
import { runCleanUps } from '../support/cleanUp';
import { median, printTable, progress, rounded } from './support/figures';
import { launch, pairs, part, row } from './support/pairs';
import { service } from './support/service';
import { springExample } from './support/springExample';
import { compile, copyProgram, scratch, write } from './support/targets';

const LOOPS = {
  arithmetic: 'arithmetic on locals',
  calls: 'the same through a call',
  writes: 'a write to a field and one to an array',
  collections: '`add` to a list and `merge` in a map',
};
const ROUTES = { '/': 'plain', '/invoice': 'an invoice of 20 lines' };
const STEPS = 40;
const CONTEXT_TEST = `package prices;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;

class QuotesTest {
  @Test
  void quotes() {
    try (var context = SpringApplication.run(Application.class, "--server.port=0", "--server.address=127.0.0.1")) {
      assertEquals("tea costs 6 EUR", context.getBean(Quotes.class).quote("tea"));
    }
  }
}`;

export const historyLoops = part(loops);
export const historyService = part((runs) => service('record', ROUTES, runs));
export const historyTests = part(tests);

function loopsProgram() {
  const cwd = scratch();
  const file = copyProgram('Loops', cwd);
  return { file, config: { mainClass: 'Loops', cwd, classPaths: [compile([file])], vmArgs: ['-Xmx256m'] } };
}

async function loops(runs) {
  const { config } = loopsProgram();
  const rows = [];
  for (const [name, title] of Object.entries(LOOPS)) {
    progress(`record: ${name}`);
    const results = new Set();
    const samples = await pairs(runs, async (record) => {
      const editor = await launch({ ...config, args: [name], record });
      const [, ns, result] = await editor.untilOutput(/took ([\d.]+) ns for (-?\d+)\n/);
      results.add(result);
      await runCleanUps();
      return Number(ns);
    });
    assert.equal(results.size, 1);
    rows.push(row(`a turn of a loop: ${title}`, ' ns', samples));
  }
  return rows;
}

async function tests(runs) {
  progress('record: building the tests');
  const { cwd } = springExample((folder) =>
    write(path.join(folder, 'src/test/java/prices'), 'QuotesTest.java', CONTEXT_TEST),
  );
  const rows = [];
  for (const [test, title] of [
    ['prices.QuotesTest', 'a test that starts Spring Boot'],
    ['prices.CatalogTest', 'a unit test'],
  ]) {
    progress(`record: ${title}`);
    const toVerdict = async (record) => {
      const start = performance.now();
      const editor = await launch({ cwd, test, record });
      assert.equal((await editor.event('testResult')).status, 'passed');
      const ms = performance.now() - start;
      await editor.event('terminated');
      await editor.disconnect(true);
      return ms;
    };
    await toVerdict(false);
    rows.push(row(`launch to the verdict of ${title}`, ' ms', await pairs(runs, toVerdict)));
  }
  return rows;
}

/** Each figure is up to a full repaint, with a recording that 70 million calls have filled. */
export async function historySteps({ runs = 5 }) {
  const { file, config } = loopsProgram();
  const samples = new Map();
  const timed = async (title, move) => {
    const start = performance.now();
    await move();
    samples.set(title, [...(samples.get(title) ?? []), performance.now() - start]);
  };
  for (let run = 0; run < runs; run++) {
    progress('record: steps');
    const editor = await launch({ ...config, args: ['calls'], record: true }, (each) => each.breakAt(file, ['square']));
    await editor.stop();
    await editor.breakAt(file, ['end']);
    for (let step = 0; step < STEPS; step++) await timed('a live step', () => editor.go('next'));
    await editor.go('continue');
    await timed('the first step back', () => editor.go('stepBack'));
    for (let step = 0; step < STEPS; step++) await timed('a step back', () => editor.go('stepBack'));
    for (let step = 0; step < STEPS / 2; step++) await timed('a step forward in the past', () => editor.go('next'));
    await editor.breakAt(file, ['square'], { condition: 'step == 50' });
    await timed('Reverse Continue, past 950 false conditions', () => editor.go('reverseContinue'));
    assert.equal(await editor.watch('step'), '50');
    await timed('Go to Last Write', () =>
      editor.request('lastWrite', { expression: 'seen' }).then(() => editor.stop()),
    );
    await editor.disconnect(true);
  }
  printTable(
    `Medians of ${runs} runs:`,
    ['', 'time'],
    [...samples].map(([title, all]) => [title, `${rounded(median(all))} ms`]),
  );
}
