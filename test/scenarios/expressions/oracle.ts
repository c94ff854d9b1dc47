// Asks javac and the JVM for the values of expressions, and compares the evaluator's with them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, lineOf } from '../../support/files';
import { fixtureClasses, fixtureSource, javac } from '../../support/jdks';
import { launch, QUICK_START } from '../../support/session';

/** For a machine that is busy with other tests. */
export const PATIENCE = 300_000;
export const settings = { evaluationTimeout: PATIENCE };

/** The Watch view, too, asks for all its expressions together. */
const AT_ONCE = 8;
/** The manual lists these. */
const DIFFERS_ON_8 = /getDeclaredMethod|MethodHandles\.lookup\(\)|ints\[5\].*getMessage/;
/** A syntax error would take the following rows with it. */
const NEWER_SYNTAX =
  /(case|default)[^:]*->|case [^:]*,|\byield\b|instanceof (final )?[\w.<>?, [\]]+ \w|"""|\\s|try \(\w+\)|\brecord \w/;

/**
 * A row is `expression` or `statements => expression`, and goes on over indented lines. `@marker` names the line of the
 * fixture at which the following rows stand. A table named `topic.21.txt` needs that release.
 */
export function tableRows(jdk) {
  const folder = path.join(__dirname, 'tables');
  const names = readdirSync(folder).filter((name) => !(/\d+/.exec(name)?.[0] > jdk.version));
  const rows = names.flatMap((name) => {
    let marker;
    return readFileSync(path.join(folder, name), 'utf8')
      .split(/\n(?! )/)
      .flatMap((text) => {
        if (text.startsWith('@')) marker = text.slice(1);
        return /^(@|#|$)/.test(text) ? [] : [{ table: name, marker, text, lacksVar: jdk.version < 10 }];
      });
  });
  return jdk.version < 17 ? acceptedBy(jdk, rows) : rows;
}

/** The tables are Java 17. An older JDK gets the rows that its javac takes. */
function acceptedBy(jdk, all) {
  let rows = all.filter(({ text }) => !NEWER_SYNTAX.test(text) && !(jdk.version < 11 && DIFFERS_ON_8.test(text)));
  for (;;) {
    const source = withRows(fixtureSource(jdk, 'expr.Frames'), rows);
    try {
      outputOf(jdk, 'expr.Frames', source);
      assert.ok(rows.length > all.length / 2, `only ${rows.length} of ${all.length} rows are left`);
      return rows;
    } catch (error) {
      const lines = source.split('\n');
      const rowAt = (line) =>
        /^\/\* row (\d+)/.exec(lines.slice(0, line).findLast((each) => each.startsWith('/* row')))[1];
      const refused = [...String(error.stderr).matchAll(/\.java:(\d+): error/g)].map(([, line]) => Number(rowAt(line)));
      if (refused.length === 0) throw error;
      rows = rows.filter((_, index) => !refused.includes(index));
    }
  }
}

/** `var` takes the expression's own static type, which Show.of then names. */
export function shown({ text, lacksVar }, use) {
  const [expression, statements = ''] = text.split(' => ').reverse();
  if (lacksVar) return `${statements} String result = Show.of(${expression}\n); ${use('result')}`;
  return `${statements} var result = ${expression}\n; ${use('Show.of(result)')}`;
}

const BACK_ENDS = {
  interpreted: (code) => code,
  compiled: (code) => `((java.util.concurrent.Callable<String>) () -> { ${code} }).call()`,
};

/** Statements that return a line for each row. */
function answering(rows) {
  const tries = rows.map(
    (row, index) =>
      `String line${index}; try { ${shown(row, (value) => `line${index} = ${value};`)} } ` +
      `catch (Throwable thrown) { line${index} = "threw " + thrown.getClass().getName(); }`,
  );
  return `${tries.join('\n')} return ${rows.map((_, index) => `line${index}`).join(' + "\\n" + ')};`;
}

function withRows(original, rows) {
  const code = (row, index) =>
    `/* row ${index} */ try { ${shown(row, (value) => `System.out.println("${index} " + ${value});`)} } ` +
    `catch (Throwable thrown) { System.out.println("${index} threw " + thrown.getClass().getName()); }\n`;
  return readFileSync(original, 'utf8').replace(
    /^.*\/\/ @(\w+)$/gm,
    (line, marker) => rows.map((row, index) => (row.marker === marker ? code(row, index) : '')).join('') + line,
  );
}

/** Runs a copy of the fixture with the rows written into it. The original, which is debugged, knows nothing of them. */
export function withAnswers(jdk, original, mainClass, rows) {
  const lines = outputOf(jdk, mainClass, withRows(original, rows)).matchAll(/^(\d+) (.*)$/gm);
  const answers = new Map([...lines].map(([, index, answer]) => [Number(index), answer]));
  assert.equal(answers.size, rows.length, 'the program did not come to every row');
  return rows.map((row, index) => ({ ...row, answer: answers.get(index) }));
}

/** The output is kept for each state of the sources, as the fixtures' classes are. */
function outputOf(jdk, mainClass, source) {
  const fixtures = fixtureClasses(jdk);
  const kept = `${fixtures}-${createHash('sha1').update(source).digest('hex')}.txt`;
  if (existsSync(kept)) return readFileSync(kept, 'utf8');
  const name = `${mainClass.split('.').at(-1)}.java`;
  const folder = folderWith({ [name]: source });
  javac(jdk, folder, '-Xmaxerrs', '9999', '-cp', fixtures, path.join(folder, name));
  const classPath = [folder, fixtures].join(path.delimiter);
  const output = execFileSync(jdk.java, [...QUICK_START, '-cp', classPath, mainClass], { encoding: 'utf8' });
  writeFileSync(`${kept}.${process.pid}`, output);
  renameSync(`${kept}.${process.pid}`, kept);
  return output;
}

/** A line for each row on which the evaluator, in the session's current frame, disagrees with the JVM. */
export async function disagreements(session, rows, { backEnds = Object.keys(BACK_ENDS), batchSize = 10 } = {}) {
  const compare = async (batch, backEnd) => {
    const request = {
      expression: BACK_ENDS[backEnd](answering(batch)),
      context: 'clipboard',
      frameId: session.frame.id,
    };
    const { body, success, message } = await session.send('evaluate', request);
    const actual = success ? body.result : message;
    if (actual === batch.map(({ answer }) => answer).join('\n')) return [];
    const alone = [];
    for (const row of batch.length > 1 ? batch : []) alone.push(...(await compare([row], backEnd)));
    const about = batch.map(({ text, answer }) => `${text}\n    JVM: ${answer}`).join('\n');
    return alone.length > 0 ? alone : [`${about}\n    ${backEnd}: ${actual}`];
  };
  const found = [];
  const waiting = [...rows];
  const work = async () => {
    for (let batch; (batch = waiting.splice(0, batchSize)).length > 0;)
      for (const backEnd of backEnds) found.push(...(await compare(batch, backEnd)));
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return found;
}

/** Stops at each marker of the fixture that has rows. */
export async function disagreementsInFrames(jdk, rows) {
  const markers = [...new Set(rows.map(({ marker }) => marker))];
  const session = await launch(jdk, 'expr.Frames', { breakAt: markers, settings });
  const found = [];
  for (let left = markers.length; left > 0; left--) {
    await session.nextStop();
    const here = rows.filter(({ marker }) => lineOf(session.file, marker) === session.frame.line);
    found.push(...(await disagreements(session, here)));
    await session.continue();
  }
  return found;
}

export function assertNone(found) {
  assert.ok(found.length === 0, `${found.length} disagreements:\n${found.join('\n')}`);
}
