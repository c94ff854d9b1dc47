import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { sourceZipOf } from '../sources/library/sourceArchives';
import { ignore } from '../util/errors';
import { findJdk, type JdkHints } from './jdk';

/** A JDK on this machine with the sources of exactly this release, such as 21.0.4. Lines move from one update to the next. */
export async function homeOfRelease(version: string, hints: JdkHints): Promise<string | undefined> {
  const fits = async (home: string | undefined): Promise<boolean> => {
    if (!home || !(await sourceZipOf(home))) return false;
    const folder = path.basename(home) === 'jre' ? path.dirname(home) : home;
    const release = await readFile(path.join(folder, 'release'), 'utf8').catch(ignore);
    return /^JAVA_VERSION="(.*)"/m.exec(release ?? '')?.[1] === version.replace(/-.*/, '');
  };
  const usual = (await findJdk(hints).catch(ignore))?.home;
  if (await fits(usual)) return usual;
  const { findRuntimes } = await import('jdk-utils');
  for (const { homedir } of await findRuntimes()) if (await fits(homedir)) return homedir;
  return undefined;
}
