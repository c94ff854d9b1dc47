// Each stop in the past must show what a run with no recording has shown there, or else mark it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { edit, folderWith, lineOf } from '../support/files';
import { onEachJdk } from '../support/jdks';
import { launchFile, QUICK_START } from '../support/session';
import { RecordedProgram, WATCHES } from './recordedProgram';
import { Comparison, stateOf } from './stopStates';

const FIRST_SEED = Number(process.env.JVM_DEBUG_HISTORY_SEED ?? 1);
const PROGRAMS = Number(process.env.JVM_DEBUG_HISTORY_PROGRAMS ?? 1);
const STATEMENTS = Number(process.env.JVM_DEBUG_HISTORY_STATEMENTS ?? 8);
const STEPS = ['stepIn', 'stepIn', 'stepIn', 'next', 'next', 'next', 'stepOut'];

async function launched(jdk, source, record) {
  const options = { record, asyncStacks: false, breakAt: 'steps', vmArgs: QUICK_START };
  const session = await launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java', options);
  await session.expectStop('steps');
  return session;
}

async function swap(session) {
  edit(session.file, 'a % 1000', 'a % 777');
  await session.request('redefineClasses');
}

const isAt = (session, marker) => session.frame.line === lineOf(session.file, marker);

function breakOnEachLine(session) {
  const [first, last] = [lineOf(session.file, 'swap'), lineOf(session.file, 'last')];
  const texts = readFileSync(session.file, 'utf8').split('\n');
  const lines = Array.from({ length: last - first }, (_, at) => ({ line: first + at }));
  // The recording has a `catch` as the start of its block.
  return session.breakAt(...lines.filter(({ line }) => !texts[line - 1].includes('} catch')));
}

/** Takes random steps up to the swap, and then goes from breakpoint to breakpoint. */
async function liveRun(jdk, source, random) {
  const session = await launched(jdk, source, false);
  const [steps, hits] = [[{ state: await stateOf(session, WATCHES) }], []];
  await session.breakAt();
  while (!isAt(session, 'swap')) {
    const picked = random.pick(STEPS);
    const command = picked === 'stepOut' && session.frame.name.startsWith('Main.main') ? 'next' : picked;
    await session.step(command);
    steps.push({ command, state: await stateOf(session, WATCHES) });
  }
  await swap(session);
  await breakOnEachLine(session);
  while (!isAt(session, 'end')) {
    await session.step('continue');
    hits.push(await stateOf(session, WATCHES));
  }
  await session.request('disconnect');
  return { steps, hits };
}

async function recordedRun(jdk, source) {
  const session = await launched(jdk, source, true);
  await session.breakAt('swap', 'end');
  await session.step('continue', 'swap');
  await swap(session);
  await session.step('continue', 'end');
  // Reverse Continue would stop at each throw too.
  await session.catchExceptions({ caught: 'java.io.IOError' });
  return session;
}

/** Whether a step has led from the start of one line to that of the frame's next. */
function isPlainStep([earlier, from, to]) {
  const callers = ({ state }) => state.stack.replace(/:\d+/, '');
  const isStart = earlier && callers(earlier) === callers(from) && !from.state.stack.includes('lambda');
  return isStart && callers(from) === callers(to) && from.state.stack !== to.state.stack && to.command === 'next';
}

onEachJdk('the past of a generated program', (jdk) => {
  for (let count = 0; count < PROGRAMS; count++) {
    // Each JDK gets other programs.
    const seed = 100 * (FIRST_SEED + count) + jdk.version;
    it(`is what a run with no recording shows, with seed ${FIRST_SEED + count}`, async () => {
      const program = new RecordedProgram(seed, jdk.version);
      const source = program.source(STATEMENTS);
      const { steps, hits } = await liveRun(jdk, source, program);
      const session = await recordedRun(jdk, source);
      const comparison = new Comparison();
      const check = async (live, how) => {
        const past = await stateOf(session, WATCHES);
        try {
          comparison.assertTrue(past, live, how);
        } catch (error) {
          const lines = source.split('\n').map((text, at) => `${at + 1} ${text}`);
          const line = Number(/:(\d+)/.exec(live.stack)[1]);
          assert.fail([error.message, ...lines.slice(Math.max(0, line - 6), line + 3)].join('\n'));
        }
      };

      await breakOnEachLine(session);
      for (const live of hits.toReversed().slice(1)) {
        await session.step('reverseContinue');
        await check(live, 'reverseContinue');
      }
      await session.breakAt('steps');
      await session.step('reverseContinue');
      await session.breakAt();
      for (const [at, { command, state }] of steps.entries()) {
        if (command) await session.step(command);
        // A step out of a callback ends as that returns, and a live one as the library's call does.
        if (/^Main\$Key\.(hashCode|equals)/.test(steps[at - 1]?.state.stack) && !state.stack.startsWith('Main$Key')) {
          assert.equal((await stateOf(session, [])).stack, state.stack);
          continue;
        }
        await check(state, command ?? 'reverseContinue');
        if (!isPlainStep([steps[at - 2], steps[at - 1], steps[at]])) continue;
        await session.step('stepBack');
        await check(steps[at - 1].state, 'stepBack');
        await session.step('next');
      }
      if (PROGRAMS > 1) console.log(`${steps.length + hits.length} stops, and ${comparison}`);
      assert.ok(comparison.marked < comparison.values / 10, `${comparison}`);
    }).timeout(60_000 + STATEMENTS * 10_000);
  }
});
