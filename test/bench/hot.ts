// Times a program with a breakpoint on its hottest line that never stops it.
import assert from 'node:assert/strict';
import { runCleanUps } from '../support/cleanUp';
import { lineOf } from '../support/files';
import { Editor } from './support/editor';
import { exact, measure, median, printTable, progress, rounded } from './support/figures';
import { preparePeer } from './support/peer';
import { compile, copyProgram, JDK, readyJvm, scratch } from './support/targets';

const TURNS = 500_000_000;
/** All that can be waited for with a round trip in each. */
const FEW_TURNS = 5000;
const CASES = [
  ['launch', 'main', { condition: 'turn == -1' }],
  ['launch', 'method', { condition: 'grain.weight < 0' }],
  ['launch', 'method', { condition: 'grain.kind.equals("oat")' }],
  ['launch', 'method', { condition: 'grain.price() < 0' }],
  ['launch', 'method', { hitCondition: `${2 * TURNS}` }],
  ['launch', 'main', { condition: 'turn % 1000000 == 0', logMessage: '{turn}: {flour}' }],
  ['attach', 'method', { condition: 'grain.weight < 0' }],
  ['attach', 'method', { condition: 'grain.price() < 0' }],
  ['attach to its caller', 'method', { condition: 'grain.weight < 0' }],
];

export async function hot({ only, runs = 3 }) {
  const workspace = scratch();
  const source = copyProgram('Mill', workspace);
  const program = { workspace, source, classes: compile([source]) };
  const ours = (instrument) => ({
    session: () => Editor.ofOurs(),
    config: { type: 'jvm', sourcePaths: [workspace], settings: { instrument } },
  });
  const peer = only === 'ours' ? undefined : await preparePeer(workspace);
  const rows = [];
  for (const [request, marker, rule] of CASES) {
    const title = `${request}, in ${marker === 'main' ? '`main`' : 'a method'}: \`${rule.condition ?? `hit count ${rule.hitCondition}`}\`${rule.logMessage ? ', logging' : ''}`;
    progress(`hot: ${title}`);
    const compare = async (open, turns, count) => {
      const times = [[], []];
      for (let run = 0; run < count; run++) {
        const racer = await open();
        for (const [at, places] of [[], [{ line: lineOf(source, marker), ...rule }]].entries())
          times[at].push(await timeOf(program, racer, request, turns, places));
        await racer.close?.();
        await runCleanUps();
      }
      const [without, within] = times.map(median);
      return { without, within, perHit: `${rounded(((within - without) / turns) * 1e6)} ns` };
    };
    const { without, within, perHit } = await compare(() => ours('auto'), TURNS, runs);
    const slow = [(await compare(() => ours('never'), FEW_TURNS, 1)).perHit];
    if (peer) slow.push((await compare(peer.open, FEW_TURNS, 1)).perHit);
    rows.push([title, `${rounded(without)} ms`, `${rounded(within)} ms`, rounded(within / without), perHit, ...slow]);
  }
  const heads = ['', 'no breakpoint', 'with it', 'ratio', 'a hit', 'with no probe', ...(peer ? ['peer'] : [])];
  printTable(`${exact(TURNS)} turns, ${runs === 1 ? 'one run' : `medians of ${runs} runs`}:`, heads, rows);
}

/** From the request to the stop at the program's end, so with all that it takes to put a probe in. */
async function timeOf({ workspace, source, classes }, racer, request, turns, places) {
  const mode = { attach: 'work', 'attach to its caller': 'main' }[request];
  const jvm = mode && (await readyJvm(['-cp', classes, 'Mill', `${turns}`, mode]));
  const config = jvm
    ? { hostName: '127.0.0.1', port: jvm.port }
    : {
        mainClass: 'Mill',
        args: `${turns}`,
        classPaths: [classes],
        cwd: workspace,
        javaExec: JDK.java,
        console: 'internalConsole',
      };
  const breakpoints = [...places, { line: lineOf(source, 'finish') }];
  const editor = await racer.session();
  const { ms } = await measure(async () => {
    await editor.start(jvm ? 'attach' : 'launch', { ...racer.config, ...config }, async () => {
      const bound = await editor.request('setBreakpoints', { source: { path: source }, breakpoints });
      for (const { verified } of jvm ? bound.breakpoints : []) if (!verified) await editor.event('breakpoint');
      await editor.useDefaultFilters();
    });
    if (jvm) jvm.type('');
    assert.equal((await editor.stop()).frame.line, lineOf(source, 'finish'));
  });
  await editor.disconnect(!jvm);
  return ms;
}
