import { homedir } from 'node:os';
import path from 'node:path';

/** All that is kept here can be deleted at any time. */
export function cacheFolder(...parts: string[]): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual =
    process.platform === 'darwin' ? path.join(homedir(), 'Library', 'Caches') : path.join(homedir(), '.cache');
  return path.join(XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || usual, 'jvm-debug', ...parts);
}
