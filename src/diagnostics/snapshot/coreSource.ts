import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { escapeUnprintable } from '../../java/literals';
import { executable, findJdk, toolOf, type Jdk } from '../../project/jdk';
import { withinTime } from '../../util/async';
import { UserError } from '../../util/errors';
import { ifUnreadable } from '../../util/files';
import { runTool } from '../../util/processes';
import { mappedFilesOf } from './coreFile';
import type { Snapshot, SnapshotSource } from './snapshot';
import { parseThreadDump } from './threadDump';

const LIMIT_MINUTES = 10;
const JVM_LIBRARY = /\/lib\/(?:\w+\/){1,2}libjvm\.so(?: \(deleted\))?$/;
const JHSDB_OPTIONS = ['-J-XX:TieredStopAtLevel=1', '-J-Dfile.encoding=UTF-8', '-J-Dstdout.encoding=UTF-8'];
const SET_JAVA_EXEC = 'Set "javaExec" to the bin/java of exactly the JDK build that the process ran on.';

/** A core dump, which only the jhsdb of the JDK that it came from can read. */
export async function coreSource(coreFile: string, javaExec: string | undefined, cwd: string): Promise<SnapshotSource> {
  const core = path.resolve(cwd, coreFile);
  const mapped = await mappedFilesOf(core);
  const library = mapped.find((file) => JVM_LIBRARY.test(file));
  if (mapped.length > 0 && !library)
    throw new UserError(`${core} is from ${escapeUnprintable(mapped[0] ?? '')}, which was not running a HotSpot JVM.`);
  const jdk = await findJdk({ javaExec: javaExec ?? (await launcherBeside(library)), cwd });
  const jhsdb = await toolOf(jdk, 'jhsdb');
  if (!jhsdb)
    throw new UserError(`${jdk.home} has no jhsdb, which reads core dumps. It comes with a full JDK from Java 9 on.`);
  return {
    title: path.basename(core),
    limitation: 'a core dump does not run',
    advice: `To look at its objects, make a heap dump of it with "jhsdb jmap --binaryheap" from ${jdk.home}.`,
    jdkHome: jdk.home,
    take: (signal) => readThreads(jhsdbOn(jhsdb, jdk, core, signal), jdk, core),
    systemProperties: (signal) => readProperties(jhsdbOn(jhsdb, jdk, core, signal)),
  };
}

async function launcherBeside(library: string | undefined): Promise<string> {
  if (!library) throw new UserError(`The core dump does not say which JDK it is from. ${SET_JAVA_EXEC}`);
  const home = library.replace(JVM_LIBRARY, '');
  // A program of this folder will be run. The system records real paths, so any other was put there by someone.
  if ((await realpath(home).catch(ifUnreadable)) !== home)
    throw new UserError(`The core dump is from ${escapeUnprintable(home)}, which is not here. ${SET_JAVA_EXEC}`);
  return path.join(home, 'bin', executable('java'));
}

/** Runs one of jhsdb's commands on the core, and gives what it printed. */
type Jhsdb = (...command: string[]) => Promise<string>;

function jhsdbOn(program: string, jdk: Jdk, core: string, signal: AbortSignal): Jhsdb {
  const java = path.join(jdk.home, 'bin', executable('java'));
  return async (...command) => {
    const tooLong = `jhsdb did not finish in ${LIMIT_MINUTES} minutes. Run "jhsdb ${command[0]}" by hand.`;
    const args = [...JHSDB_OPTIONS, ...command, '--exe', java, '--core', core];
    return (await runTool(program, args, { signal: withinTime(signal, LIMIT_MINUTES * 60_000, tooLong) })).output;
  };
}

async function readProperties(jhsdb: Jhsdb): Promise<Map<string, string>> {
  const pairs = (await jhsdb('jinfo', '--sysprops')).matchAll(/^(\S+) = (.*)/gm);
  return new Map([...pairs].map(([, key = '', value = '']) => [key, value]));
}

async function readThreads(jhsdb: Jhsdb, jdk: Jdk, core: string): Promise<Snapshot> {
  const hasThreads = (output: string): boolean => output.includes('java.lang.Thread.State');
  let output = await jhsdb('jstack', '--locks');
  // Finding the owners of locks walks the heap, which a crash may have damaged.
  if (!hasThreads(output) && output.includes('attached successfully')) output = await jhsdb('jstack');
  if (hasThreads(output)) return parseThreadDump(output);
  const reason = /^.*(?:Error|Exception).*/m.exec(output)?.[0] ?? output.trim();
  throw new UserError(
    `The jhsdb of ${jdk.home} cannot read ${core}. ${SET_JAVA_EXEC} It said: ${escapeUnprintable(reason.slice(0, 300))}`,
  );
}
