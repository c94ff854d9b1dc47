// A probe must log what the debugger logs, for each generated expression and each that the tables have for this frame.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { PATIENCE, settings, shown, tableRows } from '../scenarios/expressions/oracle';
import { folderWith } from '../support/files';
import { fixtureClasses, fixtureSource, javac, onEachJdk } from '../support/jdks';
import { fixtureConfig, Session } from '../support/session';
import { typedRows } from './generator';

const SEED = Number(process.env.JVM_DEBUG_TEST_SEED ?? 1);
const ROWS = Number(process.env.JVM_DEBUG_TEST_ROWS ?? 40);
/** By then, a probe has been linked. */
const TURNS = 22;

const AGAIN = `public class Again extends Frames {
  static String way() { return Arrays.toString(new Throwable().getStackTrace()).contains("JvmDebug") ? "probe" : "debugger"; }
  void turns() {
    for (int turn = 0, turns = ${TURNS}; turn < turns; turn++)
      Math.abs(turn); // @turn
  }
  static class Driver {
    public static void main(String[] args) {
      for (;;) {
        Math.abs(0); // @between
        new Again().turns();
      }
    }
  }
}`;

onEachJdk(
  'a logpoint',
  (jdk) =>
    it('prints the same with a probe as without', async () => {
      const header = readFileSync(fixtureSource(jdk, 'expr.Frames'), 'utf8')
        .match(/^(package|import) .*/gm)
        .join('');
      const cwd = folderWith({ 'expr/Again.java': header + AGAIN });
      const file = path.join(cwd, 'expr', 'Again.java');
      const classPaths = [javac(jdk, folderWith(), '-g', '-cp', fixtureClasses(jdk), file), fixtureClasses(jdk)];
      const config = { ...fixtureConfig(jdk, 'expr.Again$Driver'), classPaths, cwd, settings };
      const session = await (await Session.open()).start('launch', config, { file, breakAt: 'between' });
      await session.expectStop('between');
      const logged = async (code, hit) => {
        await session.breakAt('between', { marker: 'turn', hitCondition: `${hit}`, logMessage: `{way()} {${code}}` });
        const before = session.output('console').length;
        await session.continue();
        await session.expectStop('between');
        return session.output('console').slice(before).split(/ (.*)/s);
      };

      const generated = typedRows(SEED);
      const written = tableRows(jdk).filter(({ marker, text }) => marker === 'fields' && !/=|\+\+|--/.test(text));
      const rows = Array.from({ length: ROWS }, (_, at) => [
        generated.next().value,
        written[(SEED + 37 * at) % written.length],
      ]).flat();
      let probed = 0;
      for (const row of rows) {
        const code = shown(row, (value) => `return ${value};`);
        const [[, expected], [way, actual]] = [await logged(code, 1), await logged(code, TURNS)];
        assert.equal(actual, expected, row.text);
        if (way === 'probe') probed++;
      }
      assert.ok(probed > rows.length / 2, `only ${probed} of ${rows.length} rows ran in a probe`);
    }).timeout(PATIENCE + ROWS * 5000),
  17,
);
