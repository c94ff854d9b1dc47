// Edit, then swap or launch, on a small Kotlin project, beside what the build tool takes in a terminal.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { KOTLIN_BUILDS } from '../frameworks/support/kotlinBuilds';
import { ROOT } from '../support/files';
import { Editor } from './support/editor';
import { measure, median, printTable, progress, repeat, rounded } from './support/figures';
import { JDK, scratch, write } from './support/targets';

/** The pauses in which a person would read the first stop, and type. */
const [READING_MS, TYPING_MS] = [15_000, 1500];
const WARM_UP_RUNS = 2;
const ADDED = 'private val marks = mutableListOf("!")\nprivate fun marked() = marks.map(String::trim)\n';
const TOOLS = { Maven: ['mvn', '-o', '-q', 'compile'], Gradle: ['gradle', '--offline', '-q', 'classes'] };

export async function kotlin({ runs = 5 }) {
  const rows = [];
  for (const [tool, command] of Object.entries(TOOLS)) {
    const { files, adapterEnv, stop } = KOTLIN_BUILDS[tool.toLowerCase()]();
    Object.assign(process.env, adapterEnv, { JAVA_HOME: JDK.home });
    try {
      const times = await timesOf(tool, files, command, runs);
      rows.push(...Object.entries(times).map(([title, ms]) => [`${tool}: ${title}`, `${rounded(ms)} ms`]));
    } finally {
      stop();
    }
  }
  printTable(`Medians of ${runs} runs:`, ['', 'Time'], rows);
}

async function timesOf(tool, files, [command, ...args], runs) {
  const cwd = scratch();
  cpSync(path.join(ROOT, 'test/fixtures/kotlinBuild'), cwd, { recursive: true });
  for (const [name, text] of Object.entries(files)) write(cwd, name, text);
  const [main, counter] = ['Main', 'Counter'].map((name) => path.join(cwd, `src/main/kotlin/${name}.kt`));
  let edits = 0;
  const afterEdit = async (work, members = '') => {
    await sleep(TYPING_MS);
    const text = readFileSync(counter, 'utf8').replace(/"fresh \d*"/, `"fresh ${++edits}"`);
    writeFileSync(counter, text.replace('internal fun', `${members.replaceAll('mark', `mark${edits}`)}$&`));
    return (await measure(work)).ms;
  };
  const typical = async (title, work, members) => {
    progress(`kotlin: ${tool}, ${title}`);
    return median((await repeat(WARM_UP_RUNS + runs, () => afterEdit(work, members))).slice(WARM_UP_RUNS));
  };
  let editor;
  const launch = async () => {
    const last = editor;
    editor = Editor.ofOurs();
    await editor.start('launch', { type: 'jvm', cwd }, () => editor.breakAt(main, ['round']));
    await editor.stop();
    void last?.disconnect(true);
  };
  const swap = async () =>
    assert.ok((await editor.request('redefineClasses')).changedClasses.includes('bakery.Counter'));

  progress(`kotlin: the first build with ${tool}`);
  await launch();
  await sleep(READING_MS);
  const times = {
    "a project's first hot swap (one run)": await afterEdit(swap),
    'hot swap': await typical('swaps', swap),
    'edit to first stop': await typical('launches', launch),
    'hot swap that adds members': await typical('additions', swap, ADDED),
  };
  await editor.disconnect(true);
  const compile = () => execFileSync(command, args, { cwd, stdio: 'pipe' });
  return { ...times, 'the tool compiles the edit': await typical('the tool', compile) };
}
