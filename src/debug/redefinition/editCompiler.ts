// Compiles edited files for a running program, apart from the folders that it runs from.
import path from 'node:path';
import { hasTrait } from '../../java/releases';
import type { Place } from '../../project/build/model';
import type { PlaceFinder } from '../../project/build/sourcePlaces';
import { BuildFailed } from '../../project/buildFailed';
import type { Setup } from '../../project/compiler/compilation';
import { compile } from '../../project/javac';
import type { Jdk } from '../../project/jdk';
import { classFileIn, classFilesIn } from '../../project/searchPaths';
import type { SourceFile } from '../../sources/sourceFile';
import { filterAsync } from '../../util/async';
import { isFile, mapFiles, writeWhole } from '../../util/files';
import { inScratchFolder } from '../../util/scratch';
import { readClass, type NewClass } from './classFiles';

export interface Toolchain {
  jdk(): Promise<Jdk>;
  /** The program's class and module paths. */
  readonly paths: () => Promise<readonly string[]>;
  readonly options: readonly string[];
  /** A private folder from which the JVM loads classes first. */
  readonly overlay: string | undefined;
  /** How Maven or Gradle compiles a file, if one of them does. */
  readonly placeOf?: PlaceFinder;
  /** Keeps the classes that another program has rewritten from reaching the JVM. */
  readonly pin?: (files: readonly string[]) => Promise<void>;
  /** Has the tool build the source set of a file, for what no compiler can do alone. */
  readonly rebuild?: (file: string, set: string, signal: AbortSignal) => Promise<unknown>;
  /** Brings the build's folders up to date, and gives the files that this changed. Undefined without a build. */
  readonly refresh?: (what: 'all' | 'resources', signal: AbortSignal) => Promise<readonly string[] | undefined>;
}

export class EditCompiler {
  /** `level` is the feature release of the JVM. `kotlinModules` are kept from one edit to the next. */
  constructor(
    private readonly toolchain: Toolchain,
    private readonly level: number,
    private readonly kotlinModules: Map<string, Buffer>,
    private readonly signal: AbortSignal,
  ) {}

  /** `replaced` are the classes of earlier edits. A file that does not matter may fail to compile. */
  compile(
    files: readonly SourceFile[],
    places: ReadonlyMap<string, Place | undefined>,
    replaced: ReadonlyMap<string, Buffer>,
    matters: (file: SourceFile) => Promise<boolean>,
  ): Promise<NewClass[]> {
    const outputOf = (file: SourceFile): string | undefined => places.get(file.path)?.set.outputs[0];
    const outputs = [...new Set(files.map(outputOf))];
    const groups = outputs.map((output) => files.filter((file) => outputOf(file) === output));
    const placeOf = ([first]: readonly SourceFile[]): Place | undefined => places.get(first?.path ?? '');
    // A set comes after those that it is compiled against.
    const depthOf = (group: readonly SourceFile[]): number =>
      outputs.filter((output) => output && placeOf(group)?.set.compilePath.includes(output)).length;
    return inScratchFolder('replace', async (scratch) => {
      const [output, earlier] = [path.join(scratch, 'new'), path.join(scratch, 'earlier')];
      const { overlay } = this.toolchain;
      // The overlay has them in the shape that the JVM needs, which may not be that of their source.
      await mapFiles([...replaced], ([name, bytes]) => writeWhole(classFileIn(earlier, name), bytes));
      for (const group of groups.sort((a, b) => depthOf(a) - depthOf(b))) {
        const place = placeOf(group);
        const setup = await this.setupFor(group, place);
        const classPath = [output, earlier, ...(overlay ? [overlay] : []), ...setup.classPath];
        await compileWhatMatters(group, matters, async (some) => {
          // Kotlin's compiler reads Java sources, and javac reads only Kotlin's classes.
          if (place) await this.compileKotlin(some, place, output, earlier);
          const java = some.filter(({ isJava }) => isJava);
          if (java[0]) await compile({ ...setup, classPath, files: java, output, signal: this.signal });
        });
      }
      return mapFiles(await classFilesIn([output]), readClass);
    });
  }

  private async compileKotlin(
    files: readonly SourceFile[],
    place: Place,
    output: string,
    earlier: string,
  ): Promise<void> {
    const first = files.find(({ isKotlin }) => isKotlin);
    if (!first) return;
    const { toolchain, kotlinModules: modules, signal } = this;
    const rebuild = async (): Promise<void> => void (await toolchain.rebuild?.(first.path, place.set.name, signal));
    const [{ compileKotlin }, jdk] = await Promise.all([import('./kotlinEdits'), toolchain.jdk()]);
    return compileKotlin({ place, files, jdk, output, earlier, modules, rebuild, pin: toolchain.pin, signal });
  }

  private async setupFor(files: readonly SourceFile[], place: Place | undefined): Promise<Setup> {
    const jdk = await this.toolchain.jdk();
    if (place) {
      const setup = await (await import('../../project/build/javacSetup')).setupOnClassPath(place, jdk);
      return setup.classPath[0]
        ? setup
        : { ...setup, classPath: [...place.set.outputs, ...(await this.toolchain.paths())] };
    }
    const { options } = this.toolchain;
    const isNewer = jdk.version > this.level && hasTrait(jdk.version, 'modules') && !options.includes('-source');
    const release = isNewer ? ['--release', `${this.level}`] : [];
    const roots = await filterAsync(
      [...new Set(files.map(({ root }) => root))],
      async (root) => !(await isFile(path.join(root, 'module-info.java'))),
    );
    return {
      jdk,
      options: [...options, ...release, '-implicit:none', '-sourcepath', roots.join(path.delimiter)],
      classPath: await this.toolchain.paths(),
    };
  }
}

/** An edited test, or another program in the folder, may not compile against this class path. It must not block the rest. */
async function compileWhatMatters(
  files: readonly SourceFile[],
  matters: (file: SourceFile) => Promise<boolean>,
  run: (files: readonly SourceFile[]) => Promise<void>,
): Promise<void> {
  await run(files).catch(async (error: unknown) => {
    const isBroken = (file: SourceFile): boolean =>
      error instanceof BuildFailed && error.diagnostics.some((each) => each.file === file.path);
    const kept = await filterAsync(files, async (file) => !isBroken(file) || matters(file));
    if (kept.length === files.length) throw error;
    return compileWhatMatters(kept, matters, run);
  });
}
