import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterTest } from './cleanUp';

export const ROOT = path.resolve(__dirname, '..', '..');
export const CLI = path.join(ROOT, 'dist', 'cli.js');

/** A folder for one test, holding `files` by relative path. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'jvm-debug-test-')));
  afterTest(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** The line that ends in `// @marker`. */
export function lineOf(file, marker) {
  const line =
    readFileSync(file, 'utf8')
      .split('\n')
      .findIndex((text) => new RegExp(`// (@\\w+ )*@${marker}\\b`).test(text)) + 1;
  if (line === 0) throw new Error(`${file} has no marker @${marker}`);
  return line;
}

export function edit(file, from, to) {
  const text = readFileSync(file, 'utf8');
  if (!text.includes(from)) throw new Error(`${file} does not hold ${from}`);
  writeFileSync(file, text.replace(from, to));
}
