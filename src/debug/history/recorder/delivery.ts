// Gets jvm/history into a JVM over the link.
import { readFile } from 'node:fs/promises';
import type { Evaluator } from '../../../eval/evaluator';
import { jvmFile } from '../../../java/jvmFiles';
import { boolean } from '../../../java/primitives';
import type { SourceFinder } from '../../../sources/sourceFinder';
import { UserError } from '../../../util/errors';
import type { Vm } from '../../../vm/vm';
import { startBootAgent } from '../../probes/agentCalls';

const MEGABYTE = 2n ** 20n;

/** Gives what the JVM has against it, if anything. `isLate` if the program has been running. */
export async function deliver(
  vm: Vm,
  evaluator: Evaluator,
  sources: SourceFinder,
  { isLate, megabytes }: { isLate: boolean; megabytes: number },
): Promise<string | undefined> {
  const listing = async (): Promise<string> => {
    const files = await sources.qualifiedFiles();
    if (files.length === 0) throw new UserError('The workspace has no Java or Kotlin source. Set "sourcePaths".');
    return files.join('\n');
  };
  return startBootAgent(vm, evaluator, {
    entry: 'History',
    threadName: 'jvm-debug history',
    texts: Promise.all([readFile(jvmFile('history.jar'), 'base64'), listing()]),
    args: [boolean(isLate), { tag: 'J', value: BigInt(megabytes) * MEGABYTE }],
  });
}
