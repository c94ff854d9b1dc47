import { assertNone, disagreementsInFrames, PATIENCE, tableRows, withAnswers } from '../scenarios/expressions/oracle';
import { fixtureSource, onEachJdk } from '../support/jdks';

onEachJdk('the expressions of all tables', (jdk) => {
  it('agree with javac and the JVM in value and type', async () => {
    const rows = withAnswers(jdk, fixtureSource(jdk, 'expr.Frames'), 'expr.Frames', tableRows(jdk));
    assertNone(await disagreementsInFrames(jdk, rows));
  }).timeout(PATIENCE);
});
