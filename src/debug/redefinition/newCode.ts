import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import { parseClassFile, type ClassFile } from '../../java/classfile/classFile';
import { classDescriptor } from '../../java/descriptors';
import { hasTrait } from '../../java/releases';
import { ifVmGone } from '../../jdwp/errors';
import type { Place } from '../../project/build/model';
import type { PlaceFinder } from '../../project/build/sourcePlaces';
import { compile, CompileFailed } from '../../project/javac';
import { findJdk, type Jdk } from '../../project/jdk';
import { classFileIn, classFilesIn } from '../../project/searchPaths';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync, lazy } from '../../util/async';
import { UserError } from '../../util/errors';
import { ifSystemError, isFailure } from '../../util/failures';
import { firstFile, isFile, isInside, mapFiles } from '../../util/files';
import { inScratchFolder } from '../../util/scratch';
import type { Debuggee } from '../debuggee';
import { FileChanges } from './fileChanges';

/** Options that only check code, or that are for the JVM in which the build runs javac. */
const NOT_FOR_REPLACING = /^-(Werror|Xplugin|Xep|Xdoclint|J)/;
/** Reading the workspace's files would delay the first stop. */
const NOTE_AFTER_MS = 3000;

export interface Toolchain {
  jdk(): Promise<Jdk>;
  /** The program's class and module paths. */
  readonly paths: () => Promise<readonly string[]>;
  readonly options: readonly string[];
  /** A private folder from which the JVM loads classes first. */
  readonly overlay: string | undefined;
  /** How Maven or Gradle compiles a file, if one of them does. */
  readonly placeOf?: PlaceFinder;
}

export interface NewClass {
  readonly bytes: Buffer;
  readonly shape: ClassFile;
  /** Set if it is a file on the class path, from which the JVM would load it anyway. */
  readonly builtAt?: number;
  /** For a class of a project: the file that it was compiled from, and the folder where the build puts it. */
  readonly origin?: { readonly source: string; readonly output: string };
}

/** Finds the code that differs from what runs: edited sources, compiled, and class files that another build rewrote. */
export class NewCode {
  private readonly sourceChanges = new FileChanges();
  private readonly classChanges = new FileChanges();
  /** The class files that have taken the place of those on the class path, by class name. */
  readonly replaced = new Map<string, Buffer>();

  /** The sources that the last search found edited. */
  edited: readonly SourceFile[] = [];

  constructor(
    private readonly debuggee: Pick<Debuggee, 'vm' | 'context'>,
    private readonly toolchain: Toolchain,
  ) {
    if (debuggee.context.settings().hotCodeReplace !== 'never')
      setTimeout(() => void this.note().catch(ifVmGone), NOTE_AFTER_MS).unref();
  }

  /** This only saves work on files that are written again unchanged. Without it, they are compiled and replaced. */
  private readonly note = lazy(async () => {
    await this.sourceChanges.start(await this.debuggee.context.sources.allFiles());
    await this.classChanges.start(await classFilesIn(await this.toolchain.paths()));
  });

  /** `accept` is for when the JVM has taken the classes. Until then, the same changes are found again. */
  async find(signal: AbortSignal): Promise<{ classes: NewClass[]; accept: () => void }> {
    await this.note();
    const sources = await this.sourceChanges.look(await this.debuggee.context.sources.allFiles());
    // First, since the answer may take a build, which writes class files.
    const places = new Map<string, Place | undefined>();
    for (const file of sources.changed) places.set(file, await this.toolchain.placeOf?.(file, signal));
    const files = await this.classChanges.look(await classFilesIn(await this.toolchain.paths()));
    const built = await mapFiles(files.changed, async (file) => ({
      ...(await readClass(file)),
      builtAt: (await stat(file)).mtimeMs,
    }));
    const read = (file: string): Promise<SourceFile> => SourceFile.read(file, places.get(file)?.set.encoding);
    this.edited = await mapFiles(sources.changed, read);
    const edited = await filterAsync(this.edited, async (file) => {
      const { mtimeMs } = await stat(file.path);
      const buildFolder = places.get(file.path)?.module.buildFolder;
      return (
        !/^(module|package)-info/.test(file.name) &&
        // Generated code changes with what it is generated from.
        !(buildFolder && isInside(buildFolder, file.path)) &&
        !built.some((each) => comesFrom(each, file) && each.builtAt >= mtimeMs)
      );
    });
    const outputOf = (file: SourceFile): string | undefined => places.get(file.path)?.set.outputs[0];
    const compiling = [...new Set(edited.map(outputOf))].map((output) => {
      const group = edited.filter((file) => outputOf(file) === output);
      return this.compileWhatMatters(group, places.get(group[0]?.path ?? ''), signal);
    });
    const compiled = (await Promise.all(compiling)).flat();
    const classes = [
      ...built.filter(({ shape }) => !compiled.some((each) => each.shape.name === shape.name)),
      ...compiled,
    ];
    return {
      classes: await filterAsync(classes, (each) => this.differs(each)),
      accept: () => (sources.accept(), files.accept()),
    };
  }

  /** An edited test, or another program in the folder, may not compile against this class path. It must not block the rest. */
  private async compileWhatMatters(
    files: readonly SourceFile[],
    place: Place | undefined,
    signal: AbortSignal,
  ): Promise<NewClass[]> {
    return this.compile(files, place, signal).catch(async (error: unknown) => {
      const isBroken = (file: SourceFile): boolean =>
        error instanceof CompileFailed && error.diagnostics.some((each) => each.file === file.path);
      const kept = await filterAsync(files, async (file) => !isBroken(file) || this.isPartOfProgram(file));
      if (kept.length === files.length) throw error;
      return this.compileWhatMatters(kept, place, signal);
    });
  }

  private async isPartOfProgram(file: SourceFile): Promise<boolean> {
    const isThere = async (name: string): Promise<boolean> =>
      (await this.runningBytes(name)) !== undefined ||
      (await this.debuggee.vm.types.named(classDescriptor(name))).length > 0;
    return (await Promise.all(file.typeNames.map((name) => isThere(file.qualify(name))))).includes(true);
  }

  private async compile(
    files: readonly SourceFile[],
    place: Place | undefined,
    signal: AbortSignal,
  ): Promise<NewClass[]> {
    const [first] = files;
    if (!first) return [];
    const javaHome = place?.module.javaHome;
    const jdk = await (javaHome ? findJdk({ javaHome, cwd: '.' }) : this.toolchain.jdk());
    const options = await (place ? this.optionsOfBuild(place) : this.optionsOfProgram(files, jdk));
    return inScratchFolder('replace', async (output) => {
      await compile({ jdk, files, options: ['-implicit:none', ...options], output, signal });
      const classes = await mapFiles(await classFilesIn([output]), readClass);
      const [built] = place?.set.outputs ?? [];
      const sourceOf = (each: NewClass): string => (files.find((file) => comesFrom(each, file)) ?? first).path;
      return built ? classes.map((each) => ({ ...each, origin: { source: sourceOf(each), output: built } })) : classes;
    });
  }

  /** Other files are read as classes: their sources would lack what annotation processors add. */
  private async optionsOfBuild({ set }: Place): Promise<string[]> {
    const classPath =
      set.compilePath.length > 0 ? set.compilePath : [...set.outputs, ...(await this.toolchain.paths())];
    return [
      ...set.compilerOptions.filter((option) => !NOT_FOR_REPLACING.test(option)),
      ...(set.processorPath.length > 0 ? ['-processorpath', set.processorPath.join(path.delimiter)] : []),
      ...this.lookUp(classPath, []),
    ];
  }

  private async optionsOfProgram(files: readonly SourceFile[], jdk: Jdk): Promise<string[]> {
    const { options } = this.toolchain;
    const { level } = this.debuggee.vm.agent.version;
    const isNewer = jdk.version > level && hasTrait(jdk.version, 'modules') && !options.includes('-source');
    const release = isNewer ? ['--release', `${level}`] : [];
    const roots = await filterAsync(
      [...new Set(files.map(({ root }) => root))],
      async (root) => !(await isFile(path.join(root, 'module-info.java'))),
    );
    return [...options, ...release, ...this.lookUp(await this.toolchain.paths(), roots)];
  }

  private lookUp(classPath: readonly string[], roots: readonly string[]): string[] {
    const entries = [this.toolchain.overlay ?? [], classPath].flat();
    return ['-cp', entries.join(path.delimiter), '-sourcepath', roots.join(path.delimiter)];
  }

  /** An edit to one class of a file, or to a comment, leaves the other class files as they were. */
  private async differs({ shape, bytes, builtAt }: NewClass): Promise<boolean> {
    const running = builtAt === undefined ? await this.runningBytes(shape.name) : this.replaced.get(shape.name);
    return !running?.equals(bytes);
  }

  private async runningBytes(className: string): Promise<Buffer | undefined> {
    if (this.replaced.has(className)) return this.replaced.get(className);
    const file = await firstFile((await this.toolchain.paths()).map((entry) => classFileIn(entry, className)));
    return file === undefined ? undefined : readFile(file).catch(ifSystemError);
  }
}

function comesFrom({ shape }: NewClass, file: SourceFile): boolean {
  return shape.sourceFile === file.name && shape.name.startsWith(file.qualify(''));
}

async function readClass(file: string): Promise<NewClass> {
  const bytes = await readFile(file);
  try {
    return { bytes, shape: parseClassFile(bytes) };
  } catch (error) {
    if (!isFailure(error, RangeError, UserError)) throw error;
    throw new UserError(`${file} is not a whole class file. Wait for the build to finish, then try again.`);
  }
}
