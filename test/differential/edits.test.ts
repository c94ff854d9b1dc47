// After each of many edits in a row, a running program must print what a fresh run of its source prints.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/files';
import { javac, onEachJdk } from '../support/jdks';
import { runningProgram } from '../support/runningProgram';
import { QUICK_START } from '../support/session';
import { EditedProgram } from './editedProgram';

const FIRST_SEED = Number(process.env.JVM_DEBUG_EDIT_SEED ?? 1);
const PROGRAMS = Number(process.env.JVM_DEBUG_EDIT_PROGRAMS ?? 4);
const EDITS = Number(process.env.JVM_DEBUG_EDITS ?? 12);
const WAYS = ['launch', 'attach', 'rebuild', 'remote'];

onEachJdk('a program that is edited while it runs', (jdk) => {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + PROGRAMS; seed++) {
    const way = WAYS[seed % WAYS.length];
    it(`prints what a fresh run does, with seed ${seed} (${way})`, async () => {
      const program = new EditedProgram(seed);
      const versions = [{ change: 'none', files: program.files() }];
      while (versions.length <= EDITS) versions.push({ change: program.edit(), files: program.files() });
      const folders = versions.map(({ files }) => folderWith(files));
      const oracle = javac(jdk, folderWith(), path.join(__dirname, 'FreshRuns.java'));
      const args = [...QUICK_START, '-cp', oracle, 'FreshRuns', ...folders];
      const expected = execFileSync(jdk.java, args, { encoding: 'utf8' }).split(/\r?\n/);

      const running = await runningProgram(jdk, way, versions[0].files, 'app.Main', { vmArgs: ['-ea'] });
      for (const [round, { change, files }] of versions.entries()) {
        for (const [name, text] of Object.entries(files)) {
          const file = path.join(running.folder, name);
          if (readFileSync(file, 'utf8') !== text) writeFileSync(file, text);
        }
        await running.swap().catch((error) => assert.fail(`edit ${round} (${change}): ${error.message}`));
        assert.equal(await running.round(), expected[round], `after edit ${round} (${change})`);
      }
    }).timeout(60_000 + EDITS * 10_000);
  }
});
