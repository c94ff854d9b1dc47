// Measures what a coding agent waits for, through `jvm-debug mcp`.
import { cpSync } from 'node:fs';
import path from 'node:path';
import { Agent } from '../support/agent';
import { runCleanUps } from '../support/cleanUp';
import { ROOT } from '../support/files';
import { measure, median, medians, printTable, progress, repeat, rounded } from './support/figures';
import { scratch } from './support/targets';

export async function agents({ runs = 5 }) {
  const cwd = scratch();
  cpSync(path.join(ROOT, 'examples', 'shop'), cwd, { recursive: true });
  const ms = async (work) => (await measure(work)).ms;
  const once = async (run) => {
    progress(`agents: run ${run} of ${runs}`);
    let agent;
    const launch = () => agent.call('launch', { breakpoints: [{ file: 'Main.java', line: 15 }] });
    const times = {
      'from starting the server to its list of tools': await ms(async () =>
        (agent = await Agent.open(cwd)).client.listTools(),
      ),
      '`launch`, to its answer at a breakpoint': await ms(launch),
      '`step`': median(await repeat(7, () => ms(() => agent.call('step')))),
      'a first `evaluate`': await ms(() => agent.call('evaluate', { expression: 'orders.size()' })),
    };
    await agent.call('stop');
    times['`launch` again'] = await ms(launch);
    await agent.client.close();
    return times;
  };
  // The first run compiles the program.
  const [, ...samples] = await repeat(runs + 1, once);
  await runCleanUps();
  const rows = Object.entries(medians(samples)).map(([what, time]) => [what, `${rounded(time)} ms`]);
  printTable(`Medians of ${runs} runs:`, ['', 'time'], rows);
}
