// Rewrites the files that are derived from others. A test fails when one of them is stale.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { derivedFiles, HELPER_FILE, helperSources, helperSourcesHash } from './derived';

for (const [file, text] of Object.entries(derivedFiles())) writeFileSync(file, text);

// The helper's class files are checked in, so that building the project needs no JDK.
const output = mkdtempSync(path.join(tmpdir(), 'jvm-debug-helper-'));
try {
  execFileSync('javac', ['--release', '8', '-Xlint:-options', '-g:none', '-d', output, ...helperSources()], {
    stdio: 'inherit',
  });
  const folder = path.join(output, 'jvmdebug');
  const classFiles = Object.fromEntries(
    readdirSync(folder)
      .sort()
      .map((name) => [path.basename(name, '.class'), readFileSync(path.join(folder, name), 'base64')]),
  );
  writeFileSync(HELPER_FILE, `${JSON.stringify({ sourcesHash: helperSourcesHash(), classFiles }, null, 2)}\n`);
} finally {
  rmSync(output, { recursive: true });
}
