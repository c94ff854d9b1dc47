// What the Kotlin expressions of a session cost, the first ones included: beside the JVM, and over the slow link.
import assert from 'node:assert/strict';
import path from 'node:path';
import { kotlinProgram } from '../frameworks/support/languages';
import { runCleanUps } from '../support/cleanUp';
import { agent, Process } from '../support/jvm';
import { Editor } from './support/editor';
import { measure, medians, printTable, repeat, rounded } from './support/figures';
import { Link, SLOW_MS } from './support/link';

const EXPRESSIONS = [
  ['n + 1', /^8$/],
  ['items[0].name', /^"tea"$/],
  ['items.filter { it.price > 3 }.map { it.name }', /"cake"/],
];

export async function kotlinExpressions({ runs = 5 }) {
  const program = kotlinProgram('kotlinExpressions');
  const [near, far] = [await repeat(runs, () => session(program)), await repeat(runs, () => session(program, SLOW_MS))];
  const rows = EXPRESSIONS.flatMap(([text]) => [`\`${text}\``, 'again']).map((title, at) => {
    const [local, remote] = [near, far].map((all) => medians(all.map((each) => each[at])));
    return [title, `${rounded(local.ms)} ms`, `${rounded(remote.ms)} ms (${remote.roundTrips} round trips)`];
  });
  printTable(`Medians of ${runs} sessions:`, ['', 'local', `${SLOW_MS} ms link`], rows);
}

async function session({ cwd, classPaths, javaExec }, delayMs) {
  const listening = agent('server=y,suspend=y,address=127.0.0.1:0');
  const jvm = new Process(javaExec, [listening, '-cp', classPaths.join(path.delimiter), 'shop.FramesKt']);
  const port = Number((await jvm.untilOutput(/address: (\d+)\n/))[1]);
  const link = delayMs && (await Link.to(port, delayMs));
  const editor = Editor.ofOurs();
  await editor.start('attach', { type: 'jvm', cwd, hostName: '127.0.0.1', port: link?.port ?? port }, () =>
    editor.breakAt(path.join(cwd, 'shop/Frames.kt'), ['locals']),
  );
  const frameId = (await editor.stop()).frame.id;
  const costs = [];
  for (const [expression, value] of EXPRESSIONS.flatMap((each) => [each, each])) {
    await link?.quiet();
    const evaluate = () => editor.request('evaluate', { expression, frameId, context: 'repl' });
    costs.push(await measure(async () => assert.match((await evaluate()).result, value), link));
  }
  await runCleanUps();
  return costs;
}
