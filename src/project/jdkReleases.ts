import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { sourceZipOf } from '../sources/library/sourceArchives';
import { ignore } from '../util/errors';
import { runTool } from '../util/processes';
import { executable, findJdk, type JdkHints } from './jdk';

async function releaseOf(home: string): Promise<string | undefined> {
  const folder = path.basename(home) === 'jre' ? path.dirname(home) : home;
  // Some packagers leave the file out.
  const text =
    (await readFile(path.join(folder, 'release'), 'utf8').catch(ignore)) ??
    (await runTool(path.join(home, 'bin', executable('java')), ['-version']).catch(ignore))?.output;
  return /(?:^JAVA_VERSION=|^\w+ version )"([^"-]*)/m.exec(text ?? '')?.[1];
}

/** A JDK on this machine with the sources of exactly this release, such as 21.0.4. Lines move from one update to the next. */
export async function homeOfRelease(version: string, hints: JdkHints): Promise<string | undefined> {
  const fits = async (home: string | undefined): Promise<boolean> =>
    Boolean(home && (await sourceZipOf(home)) && (await releaseOf(home)) === version.replace(/-.*/, ''));
  const usual = (await findJdk(hints).catch(ignore))?.home;
  if (await fits(usual)) return usual;
  const { findRuntimes } = await import('jdk-utils');
  for (const { homedir } of await findRuntimes()) if (await fits(homedir)) return homedir;
  return undefined;
}
