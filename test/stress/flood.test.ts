import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { encodeMessage, MessageSplitter } from '../../src/dap/transport/framing';
import { OUTPUT_LIMITS } from '../../src/dap/transport/outputBrakes';
import { CLI, folderWith, ROOT } from '../support/files';
import { javac, JDKS } from '../support/jdks';
import { Process } from '../support/jvm';
import { QUICK_START } from '../support/session';

const [jdk] = JDKS;
const LINE = 100;
/** Prints numbered lines, a thousand at a time, and keeps the length of a file at the number of thousands. */
const FLOOD = `public class Flood {
  public static void main(String[] args) throws Exception {
    var progress = new java.io.FileOutputStream("progress");
    String filler = "x".repeat(${LINE - 9}) + "\\n";
    for (int line = 0; line < Integer.parseInt(args[0]); progress.write(0)) {
      var text = new StringBuilder();
      do text.append(10_000_000 + line).append(filler); while (++line % 1000 != 0);
      System.out.print(text);
    }
  }
}`;

/** The requests that start the program, and a reader of messages that checks that no line is lost or out of order. */
function flood(lines) {
  const cwd = folderWith({ 'Flood.java': FLOOD, progress: '' });
  const classPaths = [javac(jdk, cwd, path.join(cwd, 'Flood.java'))];
  const config = { mainClass: 'Flood', args: `${lines}`, cwd, classPaths, javaExec: jdk.java, vmArgs: QUICK_START };
  const requests = [['initialize'], ['launch', config], ['configurationDone']].map(([command, args], at) => ({
    seq: at + 1,
    type: 'request',
    command,
    arguments: args,
  }));
  let [rest, count, finish] = ['', 0];
  const read = ({ event, body }) => {
    if (event === 'terminated') finish(count);
    if (event !== 'output' || body.category !== 'stdout') return;
    for (rest += body.output; rest.length >= LINE; rest = rest.slice(LINE))
      if (parseInt(rest.slice(0, 8)) === 10_000_000 + count) count++;
  };
  const printed = () => 1000 * readFileSync(path.join(cwd, 'progress')).length;
  return { requests, read, printed, received: new Promise((resolve) => (finish = resolve)) };
}

describe('a flood of output', () => {
  it('waits for a TCP client that does not read, and all 60 MB arrive through an adapter with 48 MB', async () => {
    const lines = 600_000;
    const { requests, read, printed, received } = flood(lines);
    const server = new Process(process.execPath, ['--max-old-space-size=48', CLI, 'dap', '--port', '0']);
    const [, port] = await server.untilOutput(/127\.0\.0\.1:(\d+)/);
    const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
    await once(socket, 'connect');
    socket.write(requests.map(encodeMessage).join(''));

    // No event tells that a program is blocked. Looking too early could only let a fault pass.
    for (let before = 0; before === 0 || printed() > before; await setTimeout(300)) before = printed();
    assert.ok(printed() < lines / 2, `${printed()} lines were taken from the program`);
    const splitter = new MessageSplitter();
    socket.on('data', (chunk) => splitter.push(chunk).forEach(({ message }) => read(message)));
    assert.equal(await received, lines);
  });

  it('reaches an editor that hosts the adapter at the stated rate, and all of it', async () => {
    const lines = 2.5 * OUTPUT_LIMITS.linesPerSecond;
    const { requests, read, received } = flood(lines);
    const script = path.join(ROOT, 'test', 'support', 'hostedAdapter.ts');
    const host = new Process(process.execPath, ['--import', 'tsx', script, JSON.stringify(requests)], { cwd: ROOT });
    await host.untilOutput(/"event":"terminated".*\n/);
    const messages = host.output.match(/^\{.*\}$/gm).map((line) => JSON.parse(line));
    messages.forEach(read);
    const output = messages.filter(({ body }) => body?.category === 'stdout');
    assert.equal(await received, lines);
    // The first second's worth comes at once, and so does what is in the pipe when the program ends.
    assert.ok(output.at(-1).at - output[0].at > 1000);
  });
});
