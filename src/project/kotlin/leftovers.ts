// Kotlin's Maven plugin compiles everything and removes nothing, so a class that was renamed or deleted would go on running.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { parseClassFile } from '../../java/classfile/classFile';
import { expecting, isSystemError } from '../../util/failures';
import { discard, mapFiles } from '../../util/files';
import { changeTimesOf } from '../build/incremental/versions';
import type { Place } from '../build/model';
import { classFilesIn } from '../searchPaths';

/** After a run that began at `started`. `known` are the sources that the set has or had. */
export async function discardLeftovers(
  { module, set }: Place,
  started: number,
  known: readonly string[],
): Promise<void> {
  // An incremental compiler leaves the files that are current, and removes the others itself.
  if (!set.kotlin || set.beyond) return;
  const files = await classFilesIn([set.kotlin.classes]);
  const times = await changeTimesOf(files);
  const old = files.filter((_, at) => (times[at] ?? 0) < started);
  // Then the clock of the disk may not be ours.
  if (old.length === files.length) return;
  const names = new Set(known.map((file) => path.basename(file)));
  await mapFiles(old, async (file) => {
    const shape = await readFile(file).then(parseClassFile).catch(expecting(RangeError, isSystemError));
    const source = shape?.sourceFile;
    // Another goal may have unpacked a library here.
    if (source?.endsWith('.kt') && (module.generators.length === 0 || names.has(source))) await discard(file);
  });
}
