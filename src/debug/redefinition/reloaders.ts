// Frameworks that load changed code by themselves. Replacing it as well would apply each change twice, and in part.
import { mkdir, stat, utimes, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { classDescriptor } from '../../java/descriptors';
import { classFileIn } from '../../project/searchPaths';
import { filterAsync } from '../../util/async';
import { identityOf, mapFiles } from '../../util/files';
import type { Vm } from '../../vm/vm';
import type { NewClass } from './newCode';

/** Each class is loaded only while its framework watches for changes. */
const WATCHERS = [
  ['devtools', 'org.springframework.boot.devtools.filewatch.FileSystemWatcher$Watcher'],
  ['quarkus', 'io.quarkus.deployment.dev.IsolatedDevModeMain'],
] as const;
/** The coarsest time stamps that a file system has. */
const STAMP_MS = 2000;

export async function reloaderIn(vm: Vm): Promise<(typeof WATCHERS)[number][0] | undefined> {
  const active = await filterAsync(
    WATCHERS,
    async ([, name]) => (await vm.types.named(classDescriptor(name))).length > 0,
  );
  return active[0]?.[0];
}

/** Writes the classes that belong in a folder on the class path, which devtools watches. Returns those. */
export async function handToDevtools(classes: readonly NewClass[], classPath: readonly string[]): Promise<NewClass[]> {
  const watched = new Set(await mapFiles(classPath, identityOf));
  return filterAsync(classes, async ({ origin, shape, bytes }) => {
    if (!origin || !watched.has(await identityOf(origin.output))) return false;
    const file = classFileIn(origin.output, shape.name);
    // Older than its source, so that the next build still compiles it, together with what depends on it.
    const time = new Date((await stat(origin.source)).mtimeMs - STAMP_MS);
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, bytes);
    await utimes(file, time, time);
    return true;
  });
}
