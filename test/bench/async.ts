// Measures what recording async stack traces costs: the same launch with `asyncStacks` off and on.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { runCleanUps } from '../support/cleanUp';
import { freePort } from '../support/jvm';
import { Editor } from './support/editor';
import { median, printTable, progress, rounded } from './support/figures';
import { springExample } from './support/springExample';
import { compile, copyProgram, JDK, scratch, write } from './support/targets';

const LOOPS = {
  execute: '`execute`, one lambda',
  capturing: '`execute`, a new lambda each',
  submit: '`submit`',
  fork: '`ForkJoinTask.fork`',
  stages: '`thenRun`',
};
const ROUTES = { '/': 'plain', '/order': 'with `@Async` and a stage' };
const [CONNECTIONS, WARM_UP_REQUESTS, SLICE_MS, SLICES_A_RUN] = [8, 150_000, 1000, 4];
const MS_A_TICK = 10;

const HEADS = ['', 'off', 'on', 'on / off'];
const part =
  (rowsOf) =>
  async ({ runs = 5 }) =>
    printTable(`Medians of ${runs} interleaved runs:`, HEADS, await rowsOf(runs));

export const asyncStart = part(firstStop);
export const asyncLoops = part(emptyTasks);
export const asyncService = part(service);

/** Pairs of samples, off and on, in an order that turns. */
async function pairs(count, sample) {
  const all = [];
  for (let run = 0; run < count; run++) {
    const pair = [];
    for (const side of [run % 2, 1 - (run % 2)]) pair[side] = await sample(side === 1);
    all.push(pair);
  }
  return all;
}

function row(title, unit, samples, pick = (sample) => sample) {
  const side = (at) => `${rounded(median(samples.map((pair) => pick(pair[at]))))}${unit}`;
  return [title, side(0), side(1), rounded(median(samples.map(([off, on]) => pick(on) / pick(off))))];
}

async function launch(config, asyncStacks, configure) {
  const editor = Editor.ofOurs();
  await editor.start('launch', { type: 'jvm', javaExec: JDK.java, asyncStacks, ...config }, async () => {
    await Promise.all([editor.useDefaultFilters(), configure?.(editor)]);
  });
  return editor;
}

async function firstStop(runs) {
  progress('async: the first stop');
  const cwd = scratch();
  const file = write(
    cwd,
    'Hello.java',
    'public class Hello { public static void main(String[] args) {\n  System.out.println(); // @hello\n} }',
  );
  const config = { mainClass: 'Hello', cwd, classPaths: [compile([file])] };
  const samples = await pairs(4 * runs, async (isOn) => {
    const start = performance.now();
    const editor = await launch(config, isOn, (each) => each.breakAt(file, ['hello']));
    await editor.stop();
    const ms = performance.now() - start;
    await editor.disconnect(true);
    return ms;
  });
  return [row('launch to first stop, nothing scheduled', ' ms', samples)];
}

async function emptyTasks(runs) {
  const cwd = scratch();
  const config = { mainClass: 'EmptyTasks', cwd, classPaths: [compile([copyProgram('EmptyTasks', cwd)])] };
  const rows = [];
  for (const [way, title] of Object.entries(LOOPS)) {
    progress(`async: empty tasks, ${way}`);
    const samples = await pairs(runs, async (isOn) => {
      const [, ns, cpu] = await (
        await launch({ ...config, args: [way] }, isOn)
      ).untilOutput(/took (\d+) ns, CPU (\d+) ns/);
      await runCleanUps();
      return { ns: Number(ns), cpu: Number(cpu) };
    });
    rows.push(row(`an empty task: ${title}`, ' ns', samples, ({ ns }) => ns));
    rows.push(row('its CPU time', ' ns', samples, ({ cpu }) => cpu));
  }
  return rows;
}

/** Both services run side by side, and take their load in turns, so that a change in the machine's speed hits both. */
async function service(runs) {
  progress('async: building the service');
  const { cwd, classPath } = springExample((folder) =>
    copyProgram('Orders', path.join(folder, 'src/main/java/prices')),
  );
  const services = [];
  for (const isOn of [false, true]) {
    const port = await freePort();
    const args = [`--server.port=${port}`, '--server.tomcat.max-keep-alive-requests=-1'];
    const editor = await launch(
      { mainClass: 'prices.Application', cwd, buildTool: 'none', classPaths: classPath, args },
      isOn,
    );
    await editor.untilOutput(/Started Application/);
    services.push({ editor, port, pid: (await editor.event('process')).systemProcessId });
  }
  progress('async: warming it up');
  for (const { port } of services)
    for (const route of Object.keys(ROUTES)) await load(port, route, (count) => count < WARM_UP_REQUESTS);
  const rows = [];
  for (const [route, title] of Object.entries(ROUTES)) {
    progress(`async: requests, ${title}`);
    const samples = await pairs(runs * SLICES_A_RUN, async (isOn) => {
      const { port, pid } = services[Number(isOn)];
      const [start, cpu] = [performance.now(), cpuMsOf(pid)];
      const count = await load(port, route, () => performance.now() - start < SLICE_MS);
      return { rate: (1000 * count) / (performance.now() - start), cpu: (1000 * (cpuMsOf(pid) - cpu)) / count };
    });
    rows.push(row(`Spring Boot, ${title}: requests a second`, '', samples, ({ rate }) => rate));
    rows.push(row(`Spring Boot, ${title}: CPU time of a request`, ' µs', samples, ({ cpu }) => cpu));
  }
  for (const { editor } of services) await editor.disconnect(true);
  return rows;
}

function cpuMsOf(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) * MS_A_TICK;
}

/** Bare sockets, since Node's HTTP client would use more of the processors than the service does. */
async function load(port, route, goesOn) {
  let count = 0;
  const request = `GET ${route} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
  const client = async () => {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
    let answer = '';
    socket.on('data', (text) => {
      answer += text;
      if (!answer.startsWith('HTTP/1.1 200')) return socket.destroy(new Error(`The service answered ${answer}`));
      if (!/(EUR|left)$/.test(answer)) return undefined;
      answer = '';
      return goesOn(++count) ? socket.write(request) : socket.end();
    });
    socket.write(request);
    await once(socket, 'close');
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  return count;
}
