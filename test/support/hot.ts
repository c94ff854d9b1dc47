import { attach, listeningFixture } from './jvm';

/** So many hits that a breakpoint without a probe would take hours. */
export const MANY = 6_000_000;

/** app.Hot, which listens for a debugger. `run` gives it a line, and resolves with what it then reports. */
export async function hotProgram(jdk, options) {
  const jvm = await listeningFixture(jdk, 'app.Hot', options);
  await jvm.untilOutput(/total 0/);
  let runs = 0;
  const run = async (line) => {
    jvm.type(line);
    const [, sum, tallied, probed] = await jvm.untilOutput(
      new RegExp(`(?:done.*\\n[^]*?){${runs++}}done (\\S+) tallied (\\d+) probed (\\d+)\\n`),
    );
    return { sum, tallied: Number(tallied), probed: Number(probed) };
  };
  return Object.assign(jvm, { run, attach: (config) => attach(jdk, 'app.Hot', { port: jvm.port, ...config }) });
}

/** The lines of the Debug Console after its greeting, once the debugger has left. */
export async function consoleAfterLeaving(session) {
  await session.request('disconnect');
  return session.output('console').split('\n').slice(1, -1);
}

/** Whether the method of the session's frame has been rewritten. */
export async function hasSite(session) {
  const memoryReference = session.frame.instructionPointerReference;
  const { instructions } = await session.request('disassemble', {
    memoryReference,
    instructionOffset: -100,
    instructionCount: 200,
  });
  return instructions.some(({ instruction }) => instruction.includes('JvmDebug'));
}
