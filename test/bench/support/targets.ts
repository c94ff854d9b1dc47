// The programs that are debugged, and the folders that they are made in.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { javac, JDKS } from '../../support/jdks';
import { agent, Process } from '../../support/jvm';

export const [JDK] = JDKS;

const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'jvm-debug-bench-')));
process.on('exit', () => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));

/** A folder that lasts for the whole benchmark, while processes end after each measurement. */
export function scratch() {
  return mkdtempSync(path.join(root, 'folder-'));
}

export function write(folder, name, text) {
  const file = path.join(folder, name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
  return file;
}

export function copyProgram(name, folder) {
  return write(folder, `${name}.java`, readFileSync(path.join(__dirname, '..', 'programs', `${name}.java`)));
}

export function compile(files) {
  return javac(JDK, scratch(), '-g', ...files);
}

/** Resolves once the program has printed "ready". It then waits for a line of input. */
export async function readyJvm(args) {
  const jvm = new Process(JDK.java, [agent('server=y,suspend=n,address=127.0.0.1:0'), ...args]);
  const [, port] = await jvm.untilOutput(/address: (\d+)\s/);
  await jvm.untilOutput(/^ready$/m);
  return Object.assign(jvm, { port: Number(port) });
}

/** A class with one line, marked `@idle`, that never runs. */
export function idleClass(packageName, name, annotation = '') {
  return `package ${packageName};
    ${annotation} public class ${name} {
      public int next(int number) {
        return number + 1; // @idle
      }
    }`;
}
