// jcmd's commands for a JVM that is being debugged, also where jcmd cannot reach it.
import { writeFile } from 'node:fs/promises';
import type { Debuggee } from '../../debug/debuggee';
import { runOnSpareThread } from '../../debug/spareCalls';
import { withToolThreads } from '../../debug/threads/toolThreads';
import { stringLiteral } from '../../java/literals';
import { ifCannotRun } from '../../jdwp/errors';
import { withinTime } from '../../util/async';
import { UserError } from '../../util/errors';
import { byJcmd, type Diagnosable } from './diagnosable';

const FILE_MS = 120_000;
export const MAX_FILE_MB = 32;

/** The JDK's own way in, which unlike its MBean server does not set up the program's logging. */
const RUNNERS = {
  modular:
    'Class.forName("com.sun.management.internal.PlatformMBeanProviderImpl", true, null); com.sun.management.internal.DiagnosticCommandImpl.getDiagnosticCommandMBean()',
  older: 'sun.management.ManagementFactoryHelper.getDiagnosticCommandMBean()',
};

function byCalls(debuggee: Debuggee): Diagnosable {
  const { vm } = debuggee;
  let isOver = false;
  void vm.closed.then(() => (isOver = true));
  const run = async (code: string, signal = new AbortController().signal, limitMs = FILE_MS): Promise<string> => {
    const limited = withinTime(signal, limitMs, `The JVM did not answer within ${limitMs / 1000} s.`);
    return (
      (await runOnSpareThread(
        debuggee,
        await vm.types.core('Ljava/lang/Object;'),
        code,
        limited,
        2 * MAX_FILE_MB * 2 ** 20,
      )) ?? ''
    );
  };
  const runner = vm.agent.has('modules') ? RUNNERS.modular : RUNNERS.older;
  return {
    title: 'The JVM',
    command: (text, signal, limitMs) =>
      run(`${runner}.executeDiagnosticCommand(${stringLiteral(text)})`, signal, limitMs).catch((error: unknown) => {
        if (signal.aborted || !(error instanceof UserError)) throw error;
        throw new UserError(
          `The JVM could not run ${text.split(' ')[0]}, which takes HotSpot with the module jdk.management. ${error.message}`,
        );
      }),
    async collect({ file, overwrite }, write) {
      const remote = await run(
        'java.io.File made = java.io.File.createTempFile("jvm-debug-", ".jfr"); made.deleteOnExit(); made.getAbsolutePath()',
      );
      const there = `new java.io.File(${stringLiteral(remote)})`;
      try {
        await write(`"${remote}"`);
        const text = await run(`new String(java.nio.file.Files.readAllBytes(${there}.toPath()), "ISO-8859-1")`);
        await writeFile(file, text, { encoding: 'latin1', flag: overwrite ? 'w' : 'wx', mode: 0o600 });
      } finally {
        await run(`"" + ${there}.delete()`).catch(ifCannotRun);
      }
    },
    isOver: () => Promise.resolve(isOver),
  };
}

/** jcmd's own way comes first, since it runs no Java code of the debugger's. */
export async function diagnosableOf(debuggee: Debuggee): Promise<Diagnosable> {
  const local = await debuggee.localJvm();
  const target = local?.allowsAttach && local.state !== 'foreign' ? byJcmd(local) : byCalls(debuggee);
  return { ...target, command: (...args) => withToolThreads(debuggee, () => target.command(...args)) };
}
