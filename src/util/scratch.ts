import { spawn } from 'node:child_process';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { cacheFolder } from './cacheFolder';
import { messageOf, UserError } from './errors';
import { ifSystemError } from './failures';

/** Marks the folders of this process. */
const OWNER = `${process.pid}x${Date.now().toString(36)}`;
const swept = new Set<string>();

/** A private folder, which its user removes. */
export async function scratchFolder(purpose: string): Promise<string> {
  try {
    await mkdir(cacheFolder('scratch'), { recursive: true });
    sweepAfterExit(cacheFolder('scratch'));
    return await mkdtemp(cacheFolder('scratch', `${purpose}-${OWNER}-`));
  } catch (error) {
    throw new UserError(
      `The cache in ${cacheFolder()} cannot be written (${messageOf(error)}). Set XDG_CACHE_HOME to a writable folder.`,
    );
  }
}

export async function inScratchFolder<T>(purpose: string, work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await scratchFolder(purpose);
  return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}

/**
 * If this process is killed, its end closes the pipe that the shell reads. The second sweep is for a compiler that was
 * still writing. On Windows, what is left is pruned with the old classes.
 */
function sweepAfterExit(area: string): void {
  if (process.platform === 'win32' || swept.has(area)) return;
  swept.add(area);
  const script = 'read never; set -- "$0"/*-"$1"-*; [ -e "$1" ] || exit; rm -rf -- "$@"; sleep 10; rm -rf -- "$@"';
  const sweeper = spawn('/bin/sh', ['-c', script, area, OWNER], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  sweeper.on('error', ifSystemError).unref();
  (sweeper.stdin as Socket).on('error', ifSystemError).unref();
}
