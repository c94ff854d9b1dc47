import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { abortable } from '../../util/async';

const TIME_LIMIT_MS = 30_000;
const MEMORY_LIMIT_MB = 1024;

export interface DecompilerJob {
  /** As in `a/B`. */
  readonly name: string;
  /** The class and those nested in it, by such names. */
  readonly classes: ReadonlyMap<string, Uint8Array>;
}

/** Java in which each statement ends in a comment with its original lines. A worker keeps the adapter responsive. */
export async function decompile(job: DecompilerJob, signal: AbortSignal): Promise<string | undefined> {
  const worker = new Worker(path.join(__dirname, 'decompiler.js'), {
    workerData: job,
    resourceLimits: { maxOldGenerationSizeMb: MEMORY_LIMIT_MB },
    // The adapter's stdout carries DAP.
    stdout: true,
    stderr: true,
  });
  try {
    const [text] = await abortable<unknown[]>(
      once(worker, 'message'),
      AbortSignal.any([signal, AbortSignal.timeout(TIME_LIMIT_MS)]),
    );
    return typeof text === 'string' ? text : undefined;
  } finally {
    void worker.terminate();
  }
}
