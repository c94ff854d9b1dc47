import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { parseClassFile } from '../../java/classfile/classFile';
import { abortable } from '../../util/async';
import { messageOf, UserError } from '../../util/errors';
import { topLevelOf } from './address';
import type { ClassOrigin } from './classPathSearch';

const TIME_LIMIT_MS = 30_000;
const MEMORY_LIMIT_MB = 1024;
const MAX_NESTED_CLASSES = 500;

export interface DecompilerJob {
  /** As in `a/B`. */
  readonly name: string;
  /** The class and those nested in it, by such names. */
  readonly classes: ReadonlyMap<string, Uint8Array>;
}

/** Java in which each statement ends in a comment with its original lines. */
export async function decompiledFrom(
  origin: ClassOrigin,
  className: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const classes = new Map<string, Buffer>();
  const wanted = new Set([className]);
  // The set grows as nested classes are found.
  for (const each of wanted) {
    const name = each.replaceAll('.', '/');
    const bytes = await origin.read(`${name}.class`);
    if (!bytes) continue;
    classes.set(name, bytes);
    for (const mentioned of parseClassFile(bytes).mentionedClasses)
      if (topLevelOf(mentioned) === className && !mentioned.endsWith(']') && wanted.size < MAX_NESTED_CLASSES)
        wanted.add(mentioned);
  }
  return classes.size > 0 ? decompile({ name: className.replaceAll('.', '/'), classes }, signal) : undefined;
}

/** A worker keeps the adapter responsive. */
async function decompile(job: DecompilerJob, signal: AbortSignal): Promise<string | undefined> {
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
  } catch (error) {
    signal.throwIfAborted();
    const why = error instanceof DOMException ? `it took over ${TIME_LIMIT_MS / 1000} s` : messageOf(error);
    throw new UserError(
      `${job.name.replaceAll('/', '.')} could not be decompiled (${why}). Add the folder of its source to "sourcePaths".`,
    );
  } finally {
    void worker.terminate();
  }
}
