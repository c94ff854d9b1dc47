import { sourceZipOf } from '../sources/library/sourceArchives';
import { UserError } from '../util/errors';
import { expecting } from '../util/failures';
import { findJdk, type JdkHints } from './jdk';

/** A JDK on this machine with the sources of exactly this release, such as 21.0.4. Lines move from one update to the next. */
export async function homeOfRelease(version: string, hints: JdkHints): Promise<string | undefined> {
  const fitting = async (place: JdkHints): Promise<string | undefined> => {
    const jdk = await findJdk(place).catch(expecting(UserError));
    return jdk?.release === version.replace(/-.*/, '') && (await sourceZipOf(jdk.home)) ? jdk.home : undefined;
  };
  let home = await fitting(hints);
  for (const { homedir } of home ? [] : await (await import('jdk-utils')).findRuntimes())
    home ??= await fitting({ javaHome: homedir, cwd: hints.cwd });
  return home;
}
