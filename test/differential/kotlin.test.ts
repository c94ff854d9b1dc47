// Each row is compiled into a copy of the program by Kotlin's compiler, and evaluated at a stop in the program itself.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { kotlinProgram } from '../frameworks/support/languages';
import { lineOf, ROOT } from '../support/files';
import { Session } from '../support/session';

const FIXTURE = path.join(ROOT, 'test/fixtures/kotlinExpressions');
const FRAMES = path.join(FIXTURE, 'shop/Frames.kt');
const WORK = path.join(ROOT, '.test-cache/kotlin-oracle');

function readRows() {
  const folder = path.join(__dirname, 'kotlin');
  let frame;
  return readdirSync(folder)
    .flatMap((name) => readFileSync(path.join(folder, name), 'utf8').split('\n'))
    .flatMap((line) => {
      if (line.startsWith('@')) frame = line.slice(1);
      if (/^([@#]|$)/.test(line)) return [];
      const [value, statements] = line.replace(/^~/, '').split(' ;; ').reverse();
      return { frame, value, before: statements ? `${statements}; ` : '', needsSource: line.startsWith('~') };
    });
}

/** What the compiled rows give: a value with its class, or the class of an exception. */
function compiledAnswers(rows) {
  rmSync(WORK, { recursive: true, force: true });
  cpSync(FIXTURE, WORK, { recursive: true });
  const call = (frame) => (frame === 'suspending' ? 'suspendingRow' : 'row');
  const rowsAt = (frame) =>
    rows.flatMap((row, at) =>
      row.frame === frame ? `${call(frame)}(${at}) { ${row.before}describe(${row.value}) }\n` : [],
    );
  const program = readFileSync(FRAMES, 'utf8').replace(/here\(\) \/\/ @(\w+)/g, (_, frame) => rowsAt(frame).join(''));
  const row = `fun row(number: Int, answer: () -> String) = suspendingRow(number, answer)
inline fun suspendingRow(number: Int, answer: () -> String) =
    println("row $number " + (try { answer() } catch (e: Throwable) { "throws " + e.javaClass.name }).replace("\\n", "\\\\n"))`;
  writeFileSync(path.join(WORK, 'shop/Frames.kt'), `${program}\n${row}\n`);
  const { classPaths, javaExec } = kotlinProgram(WORK);
  const printed = execFileSync(javaExec, ['-cp', classPaths.join(path.delimiter), 'shop.FramesKt'], {
    encoding: 'utf8',
  });
  return new Map([...printed.matchAll(/^row (\d+) (.*)/gm)].map(([, at, answer]) => [Number(at), answer]));
}

describe("Kotlin's expressions", function () {
  this.timeout(600_000);
  const rows = readRows();
  let answers, config;
  before(() => {
    answers = compiledAnswers(rows);
    config = { ...kotlinProgram(FIXTURE), mainClass: 'shop.FramesKt' };
    assert.equal(answers.size, rows.length);
  });

  /** Stops below each frame in turn, so that it needs no source. */
  async function disagreements(cwd, textOf, isExcused = () => false) {
    const session = await Session.open();
    const before = () => session.request('setFunctionBreakpoints', { breakpoints: [{ name: 'shop.DescribeKt.here' }] });
    await session.start('launch', { ...config, cwd }, { before });
    const wrong = [];
    for (const left = new Set(rows.map(({ frame }) => frame)); left.size > 0; await session.continue()) {
      await session.nextStop();
      const [, caller] = await session.stack({ levels: 2 });
      const frame = [...left].find((marker) => lineOf(FRAMES, marker) === caller.line);
      left.delete(frame);
      for (const [at, row] of rows.entries()) {
        if (row.frame !== frame) continue;
        const expression = textOf(row);
        const asked = session.request('evaluate', { expression, frameId: caller.id, context: 'clipboard' });
        const answer = await asked.then(
          ({ result }) => result.replaceAll('\n', '\\n'),
          ({ message }) =>
            message.replace(/^.*? failed: /, '').replace(/^Exception thrown: ([\w.$]+)[^]*/, 'throws $1'),
        );
        if (answer !== answers.get(at) && !isExcused(row))
          wrong.push(`${expression}\n   gives ${answer}\n   and not ${answers.get(at)}`);
      }
    }
    return wrong;
  }

  const interpreted = ({ before, value }) => `${before}describe(${value})`;
  const assertNone = (wrong) =>
    assert.ok(wrong.length === 0, `${wrong.length} of ${rows.length}:\n${wrong.join('\n')}`);

  it("have the compiler's values when they are interpreted", async () => {
    assertNone(await disagreements(FIXTURE, interpreted));
  });

  it('have them as bytecode', async () => {
    assertNone(await disagreements(FIXTURE, (row) => `kotlin.run { ${interpreted(row)} }`));
  });

  it('have them with no source, where the values must tell the type arguments', async () => {
    const empty = path.join(WORK, '..', 'no-sources');
    mkdirSync(empty, { recursive: true });
    assertNone(await disagreements(empty, interpreted, ({ needsSource }) => needsSource));
  });
});
