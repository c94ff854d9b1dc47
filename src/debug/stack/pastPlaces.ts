import { withoutPackage } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import { topLevelOf, uriOf } from '../../sources/library/address';
import type { SourceFinder } from '../../sources/sourceFinder';
import { hostNameOf } from '../../vm/types/madeClasses';
import { describeFrame, type FrameSummary } from '../frames';
import type { PastFrame } from './pastFrame';

type Described = Pick<FrameSummary, 'name' | 'path' | 'line'>;

/** The name and the source of a frame that is not on the stack. */
export async function describeRecorded(
  frame: PastFrame,
  sources: SourceFinder,
  isQualified: boolean,
): Promise<Described> {
  const { fileName, line, methodName } = frame.place;
  // Only the class's source map tells whether a line of Kotlin is one of the file's.
  if (frame.code && (await frame.method.owner.isKotlin().catch(ifGone)))
    return describeFrame(frame.code, sources, isQualified);
  const className = hostNameOf(frame.place.className);
  const name = `${isQualified ? className : withoutPackage(className)}.${methodName}`;
  if (!fileName || line <= 0 || className.includes('/')) return { name, path: undefined, line: undefined };
  const own = await sources.find(className, fileName);
  if (own) return { name, path: own, line: await sources.versions.lineOnDisk(own, line) };
  const path = uriOf({ className: topLevelOf(className), fileName });
  return { name, path, line: path ? line : undefined };
}
