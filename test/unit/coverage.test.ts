import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import webpack from 'webpack';
import { folderWith, ROOT } from '../support/files';

const SOURCES = {
  'src/main.ts': `if (process.argv[2] === 'first') {
  console.log('first');
} else if (process.argv[2] === 'second') {
  console.log('second');
} else {
  require('./late.ts').late();
}`,
  'src/late.ts': `// Bundled, but never loaded.
export function late() {
  console.log('late');
}`,
  'tests.js': `for (const name of ['first', 'second']) require('child_process').execFileSync(process.execPath, ['dist/main.js', name]);
process.exitCode = 3;`,
  '.c8rc.json': readFileSync(path.join(ROOT, '.c8rc.json')),
};

describe('the coverage report', () => {
  it('adds up the processes that tests start, misses what is bundled but not run, and keeps the exit code', async () => {
    const cwd = folderWith(SOURCES);
    await promisify(webpack)({
      context: cwd,
      entry: './src/main.ts',
      mode: 'none',
      devtool: 'nosources-source-map',
      output: { path: path.join(cwd, 'dist'), devtoolModuleFilenameTemplate: '../[resource-path]' },
    });
    const script = path.join(ROOT, 'scripts', 'coverage.mjs');
    const { status, stdout, stderr } = spawnSync(process.execPath, [script, 'node', 'tests.js'], {
      cwd,
      encoding: 'utf8',
    });
    assert.equal(status, 3, stderr);
    assert.match(stdout, /^ +0\.0% +4 {2}late\.ts$/m);
    assert.match(stdout, /^ +71\.4% +2 {2}main\.ts$/m);
  });
});
