// The files that a local JVM can be asked for: heap dumps and flight recordings.
import { escapeUnprintable } from '../../java/literals';
import { jcmd } from '../../target/local/attachListener';
import type { LocalJvm } from '../../target/local/localJvms';
import { UserError } from '../../util/errors';
import { deliver, type Destination } from './delivery';
import { slowJcmd } from './reports';

export const WRITING_MS = 30 * 60_000;
/** The recorder loads and instruments some hundred classes when it first starts. */
export const RECORDER_MS = 30_000;
export const OUR_RECORDING = 'jvm-debug';

export interface Recording {
  readonly id: number;
  readonly name: string;
}

/** Of the live objects, so the JVM collects its garbage first. */
export function dumpHeap(jvm: LocalJvm, destination: Destination, signal: AbortSignal): Promise<void> {
  return deliver(jvm, destination, (file) => slowJcmd(jvm, `GC.heap_dump ${file}`, signal, WRITING_MS));
}

export async function runningRecordings(jvm: LocalJvm, signal: AbortSignal): Promise<Recording[]> {
  const said = await slowJcmd(jvm, 'JFR.check', signal, RECORDER_MS);
  return [...said.matchAll(/^Recording (\d+): name=(.*) \(running\)/gm)].map(([, id, name = '']) => ({
    id: Number(id),
    name: escapeUnprintable(name.replace(/ (duration|maxsize|maxage)=.*/, '')),
  }));
}

export async function startRecording(jvm: LocalJvm, signal: AbortSignal): Promise<void> {
  if ((await runningRecordings(jvm, signal)).some(({ name }) => name === OUR_RECORDING))
    throw new UserError(`JVM ${jvm.pid} is being recorded already. Stop that recording to save it.`);
  const said = await jcmd(jvm, `JFR.start name=${OUR_RECORDING} settings=profile`, signal, RECORDER_MS);
  if (!said.includes('Started recording'))
    throw new UserError(`JVM ${jvm.pid} did not start a recording. It said: ${escapeUnprintable(said.trim())}`);
}

/** The recording goes on until its file is in place, so that a failure loses nothing. */
export async function stopRecording(
  jvm: LocalJvm,
  { id }: Recording,
  destination: Destination,
  signal: AbortSignal,
): Promise<void> {
  await deliver(jvm, destination, (file) => slowJcmd(jvm, `JFR.dump name=${id} filename=${file}`, signal, WRITING_MS));
  await jcmd(jvm, `JFR.stop name=${id}`, signal, RECORDER_MS);
}
