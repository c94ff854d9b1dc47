import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { folderWith } from './files';

/** A core holds all that the process has reserved. */
export const SMALL_CORE = {
  vmArgs: ['-Xmx16m', '-Xss256k', '-XX:ReservedCodeCacheSize=8m', '-XX:CompressedClassSpaceSize=8m'],
  env: { ...process.env, MALLOC_ARENA_MAX: '1' },
};

export function coreOf({ pid }) {
  const folder = folderWith();
  execFileSync('gcore', ['-o', path.join(folder, 'the core'), `${pid}`], { stdio: 'pipe' });
  return path.join(folder, `the core.${pid}`);
}
