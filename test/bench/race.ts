// Times one debugging session on JVM Debug and on the peer.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { runCleanUps } from '../support/cleanUp';
import { lineOf } from '../support/files';
import { ATLAS, SHOP } from './courses';
import { Editor, named } from './support/editor';
import { measure, medians, printTable, progress, repeat, rounded } from './support/figures';
import { Link, SLOW_MS } from './support/link';
import { preparePeer } from './support/peer';
import { compile, copyProgram, JDK, readyJvm, scratch } from './support/targets';

/** Each row's title, and the least ratio of peer to ours that the project accepts. */
const ROWS = {
  open: ['editor opened to first stop', 25],
  launch: ['launch again to first stop', 1],
  attach: ['attach to first stop', 1.3],
  step: ['step and repaint', 10],
  expand: ['open a collection of 100', 3],
  evaluate: ['evaluate', 8],
  conditions: ['3,000 false conditions', 3],
  memory: ['resident memory', 8],
  slowattach: [`attach to first stop, ${SLOW_MS} ms link`, 2],
  slowstep: [`step and repaint, ${SLOW_MS} ms link`, 3.5],
  slowexpand: [`open a collection of 100, ${SLOW_MS} ms link`, 4],
  slowevaluate: [`evaluate, ${SLOW_MS} ms link`, 3],
};

export async function race({ only, runs = 3 }) {
  const shop = prepare(SHOP);
  const entries = [];
  if (only !== 'peer') {
    const atlas = prepare(ATLAS);
    entries.push({ name: 'ours', course: shop, open: () => openOurs(shop) });
    entries.push({ name: 'atlas', course: atlas, open: () => openOurs(atlas) });
  }
  let peer;
  if (only !== 'ours') {
    progress('race: fetching the peer, and importing its workspace');
    peer = await preparePeer(shop.workspace);
    entries.push({ name: 'peer', course: shop, open: peer.open });
  }

  const samples = Object.fromEntries(entries.map(({ name }) => [name, []]));
  for (let run = 1; run <= runs; run++) {
    for (const { name, course, open } of entries) {
      progress(`race: ${name}, run ${run} of ${runs}`);
      samples[name].push(await runCourse(course, open));
      await runCleanUps();
    }
  }
  const method = runs === 1 ? 'one run' : `medians of ${runs} runs`;
  printResults(`Shop.java, ${method}${peer ? `; the peer is java-debug ${peer.version}` : ''}:`, samples);
  if (samples.atlas) printResults(`Atlas.java, ${method}:`, { ours: samples.atlas });
}

function prepare(course) {
  const workspace = scratch();
  const source = copyProgram(course.mainClass, workspace);
  return { ...course, workspace, source, classes: compile([source]) };
}

function openOurs({ workspace }) {
  return { session: () => Editor.ofOurs(), config: { type: 'jvm', sourcePaths: [workspace] } };
}

async function runCourse(course, open) {
  let racer;
  const opening = await measure(async () => (racer = await open()));
  const rows = {
    open: { ms: opening.ms + (await launchToFirstStop(course, racer)).ms },
    launch: medians(await repeat(5, () => launchToFirstStop(course, racer))),
    ...(await attachedSession(course, racer, false)),
  };
  for (const [key, row] of Object.entries(await attachedSession(course, racer, true))) rows[`slow${key}`] = row;
  await racer.close?.();
  return rows;
}

async function launchToFirstStop({ mainClass, classes, workspace, source }, racer) {
  const config = { mainClass, classPaths: [classes], cwd: workspace, javaExec: JDK.java, console: 'internalConsole' };
  let editor;
  const sample = await measure(async () => {
    editor = await racer.session();
    await editor.start('launch', { ...racer.config, ...config }, () => editor.breakAt(source, ['first']));
    assert.equal((await editor.stop()).frame.line, lineOf(source, 'first'));
  });
  await editor.disconnect(true);
  return sample;
}

async function attachedSession(course, racer, isSlow) {
  const { source } = course;
  const jvm = await readyJvm(['-cp', course.classes, course.mainClass, 'serve']);
  const link = isSlow ? await Link.to(jvm.port, SLOW_MS) : undefined;
  const typical = async (count, work) => medians(await repeat(count, (i) => measure(() => work(i), link)));
  const rows = {};
  let editor;

  rows.attach = await typical(1, async () => {
    editor = await racer.session();
    await editor.start('attach', { ...racer.config, hostName: '127.0.0.1', port: (link ?? jvm).port }, async () => {
      const [{ verified }] = await editor.breakAt(source, ['steps']);
      if (!verified) await editor.event('breakpoint');
    });
    jvm.type('');
    course.checkFirstView(await editor.stop());
  });
  await editor.breakAt(source, []);

  rows.step = await typical(isSlow ? 5 : 41, async () => {
    const from = editor.view.frame.line;
    const view = await editor.go('next');
    assert.notEqual(view.frame.line, from);
    course.checkStep(view);
  });

  rows.expand = await typical(1, async () => {
    let collection = named(editor.view.variables, course.collection);
    if (collection.presentationHint?.lazy) [collection] = await editor.children(collection);
    let elements = await editor.children(collection);
    // On a slow link the peer shows the list's fields, not its elements.
    const backing = racer.config.type === 'java' && named(elements, 'elementData');
    if (backing) elements = await editor.children(backing, { filter: 'indexed', start: 0, count: 100 });
    assert.ok(elements.length >= 100);
  });

  rows.evaluate = await typical(isSlow ? 3 : 21, async (i) => {
    const [expression, answer] = course.question(i);
    assert.equal(await editor.watch(expression), answer);
  });

  if (!isSlow) {
    await editor.breakAt(source, ['hot'], { condition: course.condition });
    rows.conditions = await typical(1, async () =>
      assert.equal(named((await editor.go('continue')).variables, 'i').value, '3000'),
    );
    rows.memory = { mb: /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${editor.pid}/status`, 'utf8'))[1] / 1024 };
  }
  await editor.disconnect();
  jvm.child.kill('SIGKILL');
  return rows;
}

function printResults(caption, { ours, peer }) {
  const sides = Object.entries({ 'JVM Debug': ours, peer }).filter(([, runs]) => runs);
  const isRace = sides.length === 2;
  const shown = ({ ms, mb, roundTrips }) =>
    mb ? `${rounded(mb)} MB` : `${rounded(ms)} ms${roundTrips === undefined ? '' : ` (${roundTrips} round trips)`}`;
  const rows = Object.entries(ROWS).map(([key, [title, least]]) => {
    const results = sides.map(([, runs]) => medians(runs.map((run) => run[key])));
    const [ourAmount, peerAmount] = results.map(({ ms, mb }) => ms ?? mb);
    const ratio = peerAmount / ourAmount;
    const verdict = isRace ? [rounded(ratio), `${least}${ratio < least ? ' (missed)' : ''}`] : [];
    return [title, ...results.map(shown), ...verdict];
  });
  printTable(caption, ['', ...sides.map(([name]) => name), ...(isRace ? ['peer / ours', 'goal'] : [])], rows);
}
