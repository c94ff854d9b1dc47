// Measures what the JVM Debug Terminal costs: the same command in an ordinary terminal's environment, and in its own.
import { afterTest } from '../support/cleanUp';
import { Terminal } from '../support/debugTerminal';
import { Process } from '../support/jvm';
import { progress } from './support/figures';
import { pairs, part, row } from './support/pairs';
import { compile, JDK, scratch, write } from './support/targets';

export const debugTerminal = part(async (runs) => {
  const cwd = scratch();
  const file = write(
    cwd,
    'Hello.java',
    'public class Hello { public static void main(String[] args) { System.out.println(); } }',
  );
  const terminal = await Terminal.open({ storage: scratch() });
  afterTest(() => terminal.close());
  const commands = {
    '`mvn -v`': ['mvn', '-v'],
    '`javac Hello.java`': [JDK.tool('javac'), 'Hello.java'],
    '`java Hello`': [JDK.java, '-cp', compile([file]), 'Hello'],
  };
  const rows = [];
  for (const [title, [command, ...args]] of Object.entries(commands)) {
    progress(`debug terminal: ${title}`);
    const isProgram = command === JDK.java;
    const samples = await pairs(4 * runs, async (isOn) => {
      const env = { ...process.env, JAVA_HOME: JDK.home, ...(isOn && terminal.env) };
      const start = performance.now();
      const job = new Process(command, args, { cwd, env });
      let printed;
      job.child.stdout.once('data', () => (printed = performance.now() - start));
      if (isOn && isProgram) await terminal.session({});
      if ((await job.exited) !== 0) throw new Error(job.output);
      return { printed, ended: performance.now() - start };
    });
    if (isProgram) rows.push(row(`${title}, to its first line`, ' ms', samples, ({ printed }) => printed));
    rows.push(row(title, ' ms', samples, ({ ended }) => ended));
  }
  return rows;
});
