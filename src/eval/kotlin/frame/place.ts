// The frame's position in the program's source.
import { packageOf } from '../../../java/descriptors';
import { SourceFile } from '../../../sources/sourceFile';
import type { SourceFinder } from '../../../sources/sourceFinder';
import { lazy } from '../../../util/async';
import { ifSystemError } from '../../../util/failures';
import type { Frame } from '../../../vm/threads/frame';
import { innermostOf } from '../../../vm/threads/levelFrames';
import type { Classes } from '../../classes';
import { slotsOf } from './slots';

export interface Import {
  /** Without the `.*`. */
  readonly path: string;
  /** What it is called in the file. Undefined for all of a package. */
  readonly name: string | undefined;
}

/** Each fact is fetched only if a name needs it. */
export class FramePlace {
  constructor(
    readonly frame: Frame,
    private readonly classes: Classes,
    readonly sources: SourceFinder,
  ) {}

  readonly slots = lazy(() => slotsOf(this.frame, this.classes));

  /** In the copy of an inline function, that is the function's class. */
  readonly className = lazy(async (): Promise<string> => {
    const { inlined } = this.frame.inlined ? this.frame : await innermostOf(this.frame);
    return inlined?.className ?? this.classes.home.name();
  });

  async packageName(): Promise<string> {
    return packageOf(await this.className());
  }

  readonly file = lazy(async (): Promise<SourceFile | undefined> => {
    const { home } = this.classes;
    const [smap, compiled = 0] = await Promise.all([home.smap(), this.frame.method.lineAt(this.frame.location.index)]);
    const origin = smap?.inlined(compiled);
    if (!origin) return this.sources.anyFileOf(home);
    const path = await this.sources.find(origin.className, origin.fileName);
    return path === undefined ? undefined : SourceFile.read(path).catch(ifSystemError);
  });

  readonly line = lazy(() => this.inSource(this.frame.method.lineAt(this.frame.location.index)));

  lineBefore(index: number): Promise<number> {
    return this.inSource(this.frame.method.lineBefore(index));
  }

  /** Code that was inlined from elsewhere counts as the line of its call. */
  private async inSource(line: Promise<number | undefined>): Promise<number> {
    const { method, location } = this.frame;
    const [smap, compiled = 0, current = 0] = await Promise.all([
      method.owner.smap(),
      line,
      method.lineAt(location.index),
    ]);
    const origin = smap?.inlined(compiled);
    return (smap?.inlined(current) ? origin?.line : origin?.callLine) ?? compiled;
  }

  async isSuspending(): Promise<boolean> {
    return ((await this.frame.method.variables()) ?? []).some(({ name }) => name === '$result');
  }

  readonly imports = lazy(async (): Promise<Import[]> => {
    const code = (await this.file())?.code ?? '';
    const found = code.matchAll(
      /(?<=^|;)[ \t]*import[ \t]+([\p{ID_Continue}`.]+?)(?:(\.\*)|[ \t]+as[ \t]+(\S+))?[ \t]*(?=;|\r?$)/gmu,
    );
    return [...found].map(([, written = '', star, alias]) => {
      const path = written.replaceAll('`', '');
      return { path, name: star ? undefined : (alias?.replaceAll('`', '') ?? path.replace(/.*\./, '')) };
    });
  });
}
