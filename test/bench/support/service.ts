// The Spring Boot example under load.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { freePort } from '../../support/jvm';
import { progress } from './figures';
import { launch, pairs, row } from './pairs';
import { springExample } from './springExample';
import { copyProgram } from './targets';

const [CONNECTIONS, WARM_UP_REQUESTS, SLICE_MS, SLICES_A_RUN] = [8, 150_000, 1000, 4];
const MS_A_TICK = 10;

/** Both services run side by side, and take their load in turns, so that a change in the machine's speed hits both. */
export async function service(attribute, routes, runs) {
  progress(`${attribute}: building the service`);
  const { cwd, classPath } = springExample((folder) =>
    ['Orders', 'Invoices'].map((name) => copyProgram(name, path.join(folder, 'src/main/java/prices'))),
  );
  const services = [];
  for (const isOn of [false, true]) {
    const port = await freePort();
    const args = [`--server.port=${port}`, '--server.tomcat.max-keep-alive-requests=-1'];
    const editor = await launch({
      mainClass: 'prices.Application',
      cwd,
      buildTool: 'none',
      classPaths: classPath,
      args,
      [attribute]: isOn,
    });
    await editor.untilOutput(/Started Application/);
    services.push({ editor, port, pid: (await editor.event('process')).systemProcessId });
  }
  progress(`${attribute}: warming it up`);
  for (const { port } of services)
    for (const route of Object.keys(routes)) await load(port, route, (count) => count < WARM_UP_REQUESTS);
  const rows = [];
  for (const [route, title] of Object.entries(routes)) {
    progress(`${attribute}: requests, ${title}`);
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
