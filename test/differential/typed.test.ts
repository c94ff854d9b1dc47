import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { assertNone, disagreements, PATIENCE, settings, shown } from '../scenarios/expressions/oracle';
import { folderWith } from '../support/files';
import { fixtureClasses, fixtureSource, onEachJdk } from '../support/jdks';
import { launch, QUICK_START } from '../support/session';
import { typedRows } from './generator';

const SEED = Number(process.env.JVM_DEBUG_TEST_SEED ?? 1);
/** They are all different, and all compile. */
const ROWS = Number(process.env.JVM_DEBUG_TEST_ROWS ?? 300);
const PER_TEST = 1000;

/** The rows that compile, each with what it gives in a subclass of the fixture. */
async function answered(jdk, rows) {
  const header = readFileSync(fixtureSource(jdk, 'expr.Frames'), 'utf8')
    .match(/^(package|import) .*/gm)
    .join('');
  const classOf = (row, number) =>
    `${header} public class Row${number} extends Frames implements Callable<String> { ` +
    `public String call() throws Exception { ${shown(row, (value) => `return ${value};`).replaceAll('\n', ' ')} } }`;
  const input = path.join(folderWith({ 'rows.txt': rows.map(classOf).join('\n') }), 'rows.txt');
  const args = [...QUICK_START, path.join(__dirname, 'Compiled.java'), fixtureClasses(jdk), input];
  const { stdout } = await promisify(execFile)(jdk.java, args, { maxBuffer: Infinity });
  const found = [...stdout.matchAll(/^(\d+) (.*)$/gm)].map(([, number, answer]) => ({ ...rows[number], answer }));
  assert.ok(found.length > rows.length / 2, `only ${found.length} of ${rows.length} rows compile`);
  return found;
}

onEachJdk(
  'generated expressions',
  (jdk) => {
    const written = typedRows(SEED);
    for (let done = 0; done < ROWS; done += PER_TEST) {
      const count = Math.min(PER_TEST, ROWS - done);
      it(`agree with javac and the JVM in value and type: ${done + 1} to ${done + count}`, async () => {
        const rows = [];
        while (rows.length < count) {
          const length = Math.ceil(1.3 * (count - rows.length)) + 40;
          rows.push(
            ...(await answered(
              jdk,
              Array.from({ length }, () => written.next().value),
            )),
          );
        }
        const session = await launch(jdk, 'expr.Frames', { breakAt: 'fields', settings });
        await session.nextStop();
        assertNone(await disagreements(session, rows.slice(0, count), { batchSize: 4 }));
      }).timeout(4 * PATIENCE);
    }
  },
  17,
);
