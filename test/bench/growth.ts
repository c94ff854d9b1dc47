// Measures JVM Debug at a usual size, and with one thing at a time made ten times as large.
import assert from 'node:assert/strict';
import { EventRequest } from '../../src/jdwp/commands/eventRequests';
import { ObjectReference } from '../../src/jdwp/commands/objects';
import { runCleanUps } from '../support/cleanUp';
import { Editor, named } from './support/editor';
import { exact, MB, measure, medians, printTable, progress, repeat, rounded } from './support/figures';
import { Link, SLOW_MS } from './support/link';
import { compile, copyProgram, idleClass, JDK, readyJvm, scratch, write } from './support/targets';

const USUAL = { threads: 200, frames: 60, classes: 5000, breakpoints: 20, 'source files': 2000 };
const FACTOR = 10;
const FILES_PER_MODULE = 200;
const STEP_MARKS = [100, 1000, 5000, 10_000];

const megabytes = (bytes) => `${rounded(bytes / MB)} MB`;
const duration = (ms) => `${rounded(ms)} ms`;
const traffic = ({ roundTrips, commands }) => `${roundTrips} (${exact(commands)})`;

export async function growth() {
  progress('growth: generating programs and workspaces');
  const workspace = generateWorkspace(USUAL['source files']);
  const project = { ...workspace, classPath: compile(workspace.program) };
  await compareSizes(project);
  await compareOverflows(project);
  await compareOutput(project);
  await stepForLong(project);
}

/** The program's files come first, in modules that only a search of the workspace finds. The rest is never loaded. */
function generateWorkspace(fileCount) {
  const cwd = scratch();
  let written = 0;
  const add = (packageName, name, text) => {
    const module = `module-${Math.floor(written++ / FILES_PER_MODULE)}`;
    return write(cwd, `${module}/src/main/java/${packageName}/${name}.java`, text);
  };
  const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  const links = USUAL.frames * FACTOR;
  const chain = times(links, (i) =>
    add(
      'chain',
      `Link${i}`,
      `package chain;
      public class Link${i} {
        public static void call(int left, Runnable work) {
          if (left > 1) Link${(i + 1) % links}.call(left - 1, work);
          else work.run();
        }
      }`,
    ),
  );
  // One more than the most breakpoints, for the one that is added at the stop.
  const idle = times(USUAL.breakpoints * FACTOR + 1, (i) => add('idle', `Idle${i}`, idleClass('idle', `Idle${i}`)));
  const filler = write(cwd, 'Filler000000.java', 'class Filler000000 {}');
  const source = copyProgram('Load', cwd);
  times(fileCount - written - 2, (i) => add(`other${i % 10}`, `Other${i}`, idleClass(`other${i % 10}`, `Other${i}`)));
  return { cwd, source, idle, program: [source, filler, ...chain, ...idle] };
}

async function attachTo(link, { cwd }, configure = () => []) {
  const editor = Editor.ofOurs({ probed: true });
  await editor.start('attach', { type: 'jvm', cwd, hostName: '127.0.0.1', port: link.port }, () =>
    Promise.all([...configure(editor), editor.useDefaultFilters()]),
  );
  return editor;
}

function serverOf({ classPath }, { threads, frames, classes, breakpoints }) {
  return readyJvm(['-cp', classPath, 'Load', 'serve', ...[threads, frames, classes, breakpoints].map(String)]);
}

async function compareSizes(project) {
  const variants = Object.entries(USUAL).map(([what, count]) => [
    `${exact(count * FACTOR)} ${what}`,
    { ...USUAL, [what]: count * FACTOR },
  ]);
  const results = [];
  for (const [title, size] of [['usual size', USUAL], ...variants]) {
    progress(`growth: ${title}`);
    const fileCount = size['source files'];
    const workspace = fileCount === USUAL['source files'] ? {} : generateWorkspace(fileCount);
    results.push({ title, ...(await debugAtSize({ ...project, ...workspace }, size)) });
    await runCleanUps();
  }
  const heads = ['', ...Object.keys(results[0].actions)];
  printTable(
    `Round trips (and JDWP commands) on a ${SLOW_MS} ms link:`,
    heads,
    results.map(({ title, actions }) => [title, ...Object.values(actions).map(traffic)]),
  );
  printTable(
    "Milliseconds on that link, and the adapter's cost for the whole session:",
    [...heads, 'CPU', 'peak memory'],
    results.map(({ title, actions, usage }) => [
      title,
      ...Object.values(actions).map(({ ms }) => rounded(ms)),
      duration(usage.cpuMs),
      megabytes(usage.peak),
    ]),
  );
}

async function debugAtSize(project, size) {
  const jvm = await serverOf(project, size);
  const link = await Link.to(jvm.port, SLOW_MS);
  const alone = (work) => link.quiet().then(() => measure(work, link));
  const actions = {};
  let editor;

  actions.attach = await alone(async () => {
    editor = await attachTo(link, project, (starting) => [
      starting.breakAt(project.source, ['steps']),
      ...project.idle.slice(1, size.breakpoints).map((file) => starting.breakAt(file, ['idle'])),
    ]);
    jvm.type('');
    assert.ok((await editor.stop()).threads.length > size.threads);
  });
  await editor.breakAt(project.source, []);
  const step = async () => assert.match((await editor.go('next')).frame.name, /work/);
  actions.step = medians(await repeat(5, () => alone(step)));
  actions.evaluate = await alone(async () =>
    assert.equal(await editor.watch('recent.get(0).number() - recent.get(1).number()'), '1'),
  );
  actions['whole stack'] = await alone(async () => {
    const { stackFrames } = await editor.request('stackTrace', { threadId: editor.view.threadId, startFrame: 20 });
    const linked = [...editor.view.frames, ...stackFrames].filter(({ source }) => /Link\d+\.java$/.test(source?.path));
    assert.equal(linked.length, size.frames);
  });
  actions['add a breakpoint'] = await alone(async () =>
    assert.ok((await editor.breakAt(project.idle[0], ['idle']))[0].verified),
  );
  const usage = await editor.usageAtRest();
  actions.detach = await alone(() => editor.disconnect());
  return { actions, usage };
}

async function compareOverflows(project) {
  const rows = [];
  for (const stackMb of [1, FACTOR]) {
    progress(`growth: StackOverflowError in ${stackMb} MB of stack`);
    // Compiled frames are smaller, so the depth would depend on when the compiler is done.
    const jvm = await readyJvm([`-Xss${stackMb}m`, '-Xint', '-cp', project.classPath, 'Load', 'overflow']);
    const link = await Link.to(jvm.port, SLOW_MS);
    const editor = await attachTo(link, project);
    await link.quiet();
    const sample = await measure(async () => {
      jvm.type('');
      assert.match((await editor.stop()).text, /StackOverflowError/);
    }, link);
    const { cpuMs, peak } = await editor.usage();
    const depth = Number(named(editor.view.variables, 'depth').value);
    rows.push([`${rounded(depth)} frames`, traffic(sample), duration(sample.ms), duration(cpuMs), megabytes(peak)]);
    await runCleanUps();
  }
  const heads = ['', 'round trips (commands)', 'time', 'CPU', 'peak memory'];
  printTable('From the start of a runaway recursion to the full view of its `StackOverflowError`:', heads, rows);
}

async function compareOutput({ cwd, classPath }) {
  const rows = [];
  for (const bytes of [10 * MB, 10 * FACTOR * MB]) {
    progress(`growth: ${megabytes(bytes)} of output`);
    const editor = Editor.ofOurs({ probed: true });
    const program = { mainClass: 'Load', args: ['print', `${bytes}`], classPaths: [classPath], javaExec: JDK.java };
    const { ms } = await measure(async () => {
      await editor.start('launch', { type: 'jvm', cwd, ...program }, () => editor.useDefaultFilters());
      await editor.event('terminated');
    });
    assert.equal(editor.outputLength, bytes);
    const { cpuMs, peak } = await editor.usage();
    rows.push([megabytes(bytes), duration(ms), duration(cpuMs), megabytes(peak)]);
    await runCleanUps();
  }
  printTable('A launched program that prints to the Debug Console:', ['', 'time', 'CPU', 'peak memory'], rows);
}

async function stepForLong(project) {
  const jvm = await serverOf(project, USUAL);
  const link = await Link.to(jvm.port, 0);
  const editor = await attachTo(link, project, (starting) => [starting.breakAt(project.source, ['steps'])]);
  jvm.type('');
  await editor.stop();
  await editor.breakAt(project.source, []);
  const rows = [];
  let steps = 0;
  for (const mark of STEP_MARKS) {
    progress(`growth: stepping up to ${exact(mark)}`);
    const step = async () => {
      await editor.go('next');
      // The result of a call is pinned for as long as it is on screen.
      if (++steps % 10 === 0) assert.match(await editor.watch('ticket.label().toUpperCase()'), /TICKET-\d+/);
    };
    const { ms } = medians(await repeat(mark - steps, () => measure(step)));
    await link.quiet();
    const { heap, resident } = await editor.usage({ collect: true });
    const pins = link.countOf(ObjectReference.DisableCollection);
    const pinned = `${pins - link.countOf(ObjectReference.EnableCollection)} of ${exact(pins)}`;
    const requests = link.countOf(EventRequest.Set) - link.countOf(EventRequest.Clear);
    rows.push([`${exact(mark)} steps`, duration(ms), megabytes(heap), megabytes(resident), pinned, requests]);
  }
  await runCleanUps();
  const heads = ['after', 'a step', 'heap after GC', 'resident', 'pins still held', 'event requests'];
  printTable('Local steps, each with a repaint and every tenth with a watch that calls a method:', heads, rows);
}
