// Measures what recording async stack traces costs: the same launch with `asyncStacks` off and on.
import { runCleanUps } from '../support/cleanUp';
import { progress } from './support/figures';
import { launch, pairs, part, row } from './support/pairs';
import { service } from './support/service';
import { compile, copyProgram, scratch, write } from './support/targets';

const LOOPS = {
  execute: '`execute`, one lambda',
  capturing: '`execute`, a new lambda each',
  submit: '`submit`',
  fork: '`ForkJoinTask.fork`',
  stages: '`thenRun`',
};
const ROUTES = { '/': 'plain', '/order': 'with `@Async` and a stage' };

export const asyncStart = part(firstStop);
export const asyncLoops = part(emptyTasks);
export const asyncService = part((runs) => service('asyncStacks', ROUTES, runs));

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
    const editor = await launch({ ...config, asyncStacks: isOn }, (each) => each.breakAt(file, ['hello']));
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
        await launch({ ...config, args: [way], asyncStacks: isOn })
      ).untilOutput(/took (\d+) ns, CPU (\d+) ns/);
      await runCleanUps();
      return { ns: Number(ns), cpu: Number(cpu) };
    });
    rows.push(row(`an empty task: ${title}`, ' ns', samples, ({ ns }) => ns));
    rows.push(row('its CPU time', ' ns', samples, ({ cpu }) => cpu));
  }
  return rows;
}
