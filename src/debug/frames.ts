import { Access, parameterList, withoutPackage } from '../java/descriptors';
import { escapeUnprintable } from '../java/literals';
import type { SourceFinder } from '../sources/sourceFinder';
import { ignore } from '../util/errors';
import type { Frame } from '../vm/frame';

export interface FrameSummary {
  readonly name: string;
  readonly line: number | undefined;
  readonly path: string | undefined;
  /** As the class file gives it. */
  readonly fileName: string | undefined;
  readonly isNative: boolean;
}

/** Never fails: what cannot be read of a frame is left out. */
export async function describeFrame(frame: Frame, sources: SourceFinder, isQualified: boolean): Promise<FrameSummary> {
  const { isObsolete } = frame.method;
  const { method, location } = (isObsolete && frame.thread.formerFrame(frame.depth)) || frame;
  const [className = '(unknown)', info, line, path, fileName] = await Promise.all([
    method.owner.name().catch(ignore),
    method.info().catch(ignore),
    method.lineAt(location.index).catch(ignore),
    sources.pathOf(method.owner).catch(ignore),
    method.owner.sourceFile().catch(ignore),
  ]);
  const shown = isQualified ? className : withoutPackage(className);

  const isNative = ((info?.modifiers ?? 0) & Access.native) !== 0;
  const note = isObsolete ? ' [replaced code]' : isNative ? ' [native]' : '';
  const name = (info ? `${shown}.${info.name}(${parameterList(info.signature)})` : shown) + note;
  return { name: escapeUnprintable(name), line, path: line === undefined ? undefined : path, fileName, isNative };
}
