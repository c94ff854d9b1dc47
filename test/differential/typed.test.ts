import {
  assertNone,
  acceptedBy,
  disagreements,
  PATIENCE,
  settings,
  withAnswers,
} from '../scenarios/expressions/oracle';
import { onEachJdk } from '../support/jdks';
import { launch } from '../support/session';
import { typedRows } from './generator';

const SEED = Number(process.env.JVM_DEBUG_TEST_SEED ?? 1);
/** Of those that javac takes. */
const ROWS = Number(process.env.JVM_DEBUG_TEST_ROWS ?? 200);
const MISCOMPILED = /^threw .*Error$/;
/** The method that runs them holds no more. */
const PER_PROGRAM = 1000;

onEachJdk(
  'generated expressions',
  (jdk) => {
    for (let done = 0; done < ROWS; done += PER_PROGRAM) {
      const count = Math.min(PER_PROGRAM, ROWS - done);
      it(`agree with javac and the JVM in value and type: ${done + 1} to ${done + count}`, async () => {
        const session = await launch(jdk, 'expr.Frames', { breakAt: 'fields', settings });
        await session.nextStop();
        const rows = new Map();
        for (let round = 0; rows.size < count; round++) {
          const written = typedRows(SEED * 1_000_000 + done + round, Math.ceil(1.3 * (count - rows.size)) + 20);
          for (const row of withAnswers(jdk, session.file, 'expr.Frames', acceptedBy(jdk, written)))
            if (!MISCOMPILED.test(row.answer)) rows.set(row.text, row);
        }
        assertNone(await disagreements(session, [...rows.values()].slice(0, count), { batchSize: 4 }));
      }).timeout(4 * PATIENCE);
    }
  },
  17,
);
