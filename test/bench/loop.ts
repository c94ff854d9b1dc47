// Edit, then run, test or swap, on a small Spring Boot service, beside what the build tool takes in a terminal.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withRecentGradle } from '../frameworks/support/builds';
import { Editor } from './support/editor';
import { measure, median, printTable, progress, repeat, rounded } from './support/figures';
import { BUILDS, SOURCES } from './support/service';
import { JDK, scratch, write } from './support/targets';

/** The pause in which a person would type. Without it, one measurement would pay for the JVMs of the one before. */
const TYPING_MS = 1500;
const WARM_UP_RUNS = 2;
const TEST = 'till.TillTest#greets';
const ADDED = 'private int calls = 1; private Runnable counter() { return () -> calls++; }';
const TOOLS = {
  Maven: { compile: ['mvn', '-o', '-q', 'compile'], test: ['mvn', '-o', '-q', 'test', `-Dtest=${TEST}`] },
  Gradle: {
    compile: ['gradle', '--offline', '-q', 'classes'],
    test: ['gradle', '--offline', '-q', 'test', '--tests', TEST.replace('#', '.')],
  },
};

export async function loop({ runs = 5 }) {
  const registry = `-Dorg.gradle.daemon.registry.base=${scratch()}`;
  Object.assign(process.env, withRecentGradle(), { JAVA_HOME: JDK.home, GRADLE_OPTS: registry });
  const rows = [];
  for (const [tool, commands] of Object.entries(TOOLS)) {
    try {
      rows.push(...(await rowsOf(tool, commands, runs)));
    } finally {
      if (tool === 'Gradle') execFileSync('gradle', ['--stop']);
    }
  }
  printTable(`Medians of ${runs} interleaved runs:`, ['', 'JVM Debug', 'the tool', 'tool / ours'], rows);
}

async function rowsOf(tool, commands, runs) {
  // The tool has a copy of its own, so that neither side finds the other's work.
  const [ours, theirs] = [new Service(tool), new Service(tool)];
  progress(`loop: the first build with ${tool}`);
  theirs.run(commands.test.filter((word) => !/^(-o|--offline)$/.test(word)));
  const samples = await repeat(WARM_UP_RUNS + runs, async (run) => {
    progress(`loop: ${tool}, run ${run + 1} of ${WARM_UP_RUNS + runs}`);
    return [
      [await ours.toFirstStop(), await theirs.afterEdit(() => theirs.run(commands.compile))],
      [await ours.toVerdict(), await theirs.afterEdit(() => theirs.run(commands.test))],
      [await ours.toHotSwap()],
      [await ours.toHotSwap(ADDED)],
    ];
  });
  return ['edit to first stop', "edit to a test's verdict", 'hot swap', 'hot swap that adds members'].map(
    (title, row) => {
      const [we, they] = samples[0][row].map((_, side) =>
        median(samples.slice(WARM_UP_RUNS).map((each) => each[row][side])),
      );
      return [
        `${tool}: ${title}`,
        `${rounded(we)} ms`,
        ...(they ? [`${rounded(they)} ms`, rounded(they / we)] : ['', '']),
      ];
    },
  );
}

class Service {
  cwd = scratch();
  #edits = 0;

  constructor(tool) {
    for (const [name, text] of Object.entries({ ...BUILDS[tool], ...SOURCES })) write(this.cwd, name, text);
    [this.main, this.till] = ['Application', 'Till'].map((name) =>
      path.join(this.cwd, `src/main/java/till/${name}.java`),
    );
  }

  run([command, ...args]) {
    execFileSync(command, args, { cwd: this.cwd, stdio: 'pipe' });
  }

  async afterEdit(work) {
    await sleep(TYPING_MS);
    writeFileSync(this.till, readFileSync(this.till, 'utf8').replace(/"hello \d+ "/, `"hello ${++this.#edits} "`));
    return (await measure(work)).ms;
  }

  async #launch(config, file, markers) {
    const editor = (this.editor = Editor.ofOurs());
    await editor.start('launch', { type: 'jvm', cwd: this.cwd, ...config }, () => editor.breakAt(file, markers));
    return editor;
  }

  async toFirstStop() {
    const ms = await this.afterEdit(async () =>
      (await this.#launch({ mainClass: this.main }, this.main, ['start'])).stop(),
    );
    assert.equal(await this.editor.watch('new Till(null).greet("you")'), `"hello ${this.#edits} you"`);
    await this.editor.disconnect(true);
    return ms;
  }

  async toVerdict() {
    const ms = await this.afterEdit(async () => {
      const editor = await this.#launch({ test: TEST }, this.till, []);
      assert.equal((await editor.event('testResult')).status, 'passed');
    });
    await this.editor.event('terminated');
    await this.editor.disconnect();
    return ms;
  }

  /** The first of a session. */
  async toHotSwap(members = '') {
    const editor = await this.#launch({ test: TEST }, this.till, ['greet']);
    await editor.stop();
    const change = (from, to) => writeFileSync(this.till, readFileSync(this.till, 'utf8').replace(from, to));
    change(/}\s*$/, `${members}$&`);
    const ms = await this.afterEdit(async () =>
      assert.deepEqual((await editor.request('redefineClasses')).changedClasses, ['till.Till']),
    );
    await editor.disconnect(true);
    change(members, '');
    return ms;
  }
}
