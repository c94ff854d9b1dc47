import { topLevelOf, uriOf } from '../../sources/library/address';
import type { SourceFinder } from '../../sources/sourceFinder';
import { hostNameOf } from '../../vm/types/madeClasses';
import { positionOf, type Position } from '../frames';
import type { PastFrame } from './pastFrame';

/** The source of a frame of which only names and a line are known. */
export async function recordedPosition(frame: PastFrame, sources: SourceFinder): Promise<Position> {
  const { fileName, line } = frame.place;
  const className = hostNameOf(frame.place.className);
  if (!fileName || line <= 0 || className.includes('/')) return { fileName, line: undefined, path: undefined };
  if (/\.kts?$/.test(fileName)) {
    // Only the class's source map tells whether the line is one of the file's.
    const { method, location } = await frame.current();
    if ((await method.owner.name()) === className) return positionOf(method, location.index, sources, 'search');
  }
  const own = await sources.find(className, fileName);
  if (own) return { fileName, path: own, line: await sources.versions.lineOnDisk(own, line) };
  const path = uriOf({ className: topLevelOf(className), fileName });
  return { fileName, path, line: path ? line : undefined };
}
