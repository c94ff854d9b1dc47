import { isJdkClass } from '../java/descriptors';
import { findJdk, type JdkHints } from '../project/jdk';
import { homeOfRelease } from '../project/jdkReleases';
import type { LibraryAddress } from '../sources/library/address';
import { jdkSource } from '../sources/library/sourceArchives';
import { UserError } from '../util/errors';
import { expecting } from '../util/failures';

/** The text of one of the JDK's files, where there is no JVM to ask. Without a release, it is the usual JDK's. */
export async function installedJdkSource(
  address: LibraryAddress,
  release: string | undefined,
  hints: JdkHints,
): Promise<string | undefined> {
  if (!isJdkClass(address.className)) return undefined;
  const home = release ? await homeOfRelease(release, hints) : (await findJdk(hints).catch(expecting(UserError)))?.home;
  return home && jdkSource(home, address);
}
