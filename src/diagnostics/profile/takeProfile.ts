import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { escapeUnprintable } from '../../java/literals';
import { abortable, ended, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { discard } from '../../util/files';
import { MAX_FILE_MB } from '../toolbox/debugged';
import { checkFree } from '../toolbox/delivery';
import type { Diagnosable } from '../toolbox/diagnosable';
import { RECORDER_MS } from '../toolbox/recordings';
import { writeProfile, type Conversion, type Profile } from './cpuProfile';

const TICK_MS = 1000;
/** If the debugger goes away, the recording ends by itself this much later. */
const SPARE_SECONDS = 120;
/** The recorder's 64 frames do not reach from a framework's depths down to the code that called it. */
const DEEPER_STACKS = 'JFR.configure stackdepth=256';

export interface Profiling extends Conversion {
  readonly seconds: number;
  /** Ends the sampling before its time. */
  readonly finished: Promise<void>;
  onStart(): void;
  onProgress(text: string): void;
}

async function wait(target: Diagnosable, { seconds, finished, signal, ...on }: Profiling): Promise<void> {
  const end = performance.now() + seconds * 1000;
  const interrupted = ended(abortable(finished, signal));
  for (let left = end - performance.now(); left > 0 && !(await target.isOver()); left = end - performance.now()) {
    on.onProgress(`${Math.ceil(left / 1000)} s left`);
    if (await settlesWithin(interrupted, Math.min(left, TICK_MS))) break;
  }
  signal.throwIfAborted();
}

/** A JVM that exits meanwhile writes the file by itself. */
async function record(target: Diagnosable, quotedPath: string, profiling: Profiling): Promise<string> {
  const { seconds, signal } = profiling;
  const name = `name=jvm-debug-profile-${randomBytes(4).toString('hex')}`;
  if (/Stack depth: 64\b/.test(await target.command('JFR.configure', signal, RECORDER_MS)))
    await target.command(DEEPER_STACKS, signal, RECORDER_MS);
  signal.throwIfAborted();
  const limits = `duration=${Math.ceil(seconds) + SPARE_SECONDS}s maxsize=${MAX_FILE_MB}M`;
  // What has been started must also be stopped, so neither is given up on a cancel.
  const surely = (text: string): Promise<string> => target.command(text, new AbortController().signal, RECORDER_MS);
  const said = await surely(`JFR.start ${name} settings=profile ${limits} dumponexit=true filename=${quotedPath}`);
  if (!said.includes('Started recording'))
    throw new UserError(`${target.title} did not start a recording. It said: ${escapeUnprintable(said.trim())}`);
  profiling.onStart();
  const stop = (): Promise<string> =>
    surely(`JFR.stop ${name}`).catch(async (error: unknown) => {
      if (await target.isOver()) return 'It has ended.';
      throw error;
    });
  await wait(target, profiling).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  profiling.onProgress('reading the samples');
  return (await target.isOver()) ? 'It has ended.' : stop();
}

/** Samples a JVM with its flight recorder, and writes a .cpuprofile. A file of that name is never replaced. */
export async function takeProfile(target: Diagnosable, file: string, profiling: Profiling): Promise<Profile> {
  await checkFree({ file, overwrite: false });
  const recording = path.join(tmpdir(), `jvm-debug-${randomBytes(8).toString('hex')}.jfr`);
  try {
    await target.collect({ file: recording, overwrite: false }, (quoted) => record(target, quoted, profiling));
    return await writeProfile(recording, { file, overwrite: false }, profiling, target.local);
  } finally {
    await discard(recording);
  }
}
