import { adviceWithoutAgent } from '../../target/local/agentOptions';
import { inspectJvm, requireJvm, type LocalJvm } from '../../target/local/localJvms';
import { UserError } from '../../util/errors';
import { systemPropertiesOf, threadDumpOf } from '../toolbox/reports';
import { TargetGone, type SnapshotSource } from './snapshot';
import { parseThreadDump } from './threadDump';

/** A running JVM, which stands still only for the moment that it takes to list its threads. */
export async function processSource(pid: number): Promise<SnapshotSource> {
  const first = await requireJvm(pid);
  const advice = adviceWithoutAgent(first);
  // By now the number may be that of another process, which must get no signal.
  const same = async (): Promise<LocalJvm> => {
    const jvm = await inspectJvm(pid);
    if (jvm?.command !== first.command) throw new TargetGone(`JVM ${pid} has ended.`);
    return jvm;
  };
  return {
    title: `JVM ${pid}`,
    limitation: `JVM ${pid} has no debug agent`,
    advice,
    jdkHome: first.home,
    processId: pid,
    async take(signal) {
      const text = await threadDumpOf(await same(), signal).catch((error: unknown) => {
        throw error instanceof UserError ? new UserError(`${error.message} ${advice}`) : error;
      });
      return parseThreadDump(text);
    },
    systemProperties: async (signal) => systemPropertiesOf(await same(), signal),
  };
}
