import { readFile, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { parseClassFile, type ClassFile } from '../../java/classFile';
import { classDescriptor } from '../../java/descriptors';
import { scratchFolder } from '../../project/classCache';
import { compile, CompileFailed } from '../../project/javac';
import type { Jdk } from '../../project/jdk';
import { classFileIn } from '../../project/searchPaths';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync, lazy } from '../../util/async';
import { ignore, UserError } from '../../util/errors';
import { findFiles, isFile, mapFiles } from '../../util/files';
import type { Debuggee } from '../debuggee';
import { FileChanges } from './fileChanges';

/** Reading every source must not compete with the first stop. A file that is touched sooner is merely compiled again. */
const SOURCES_NOTED_AFTER_MS = 3000;

export interface Toolchain {
  jdk(): Promise<Jdk>;
  /** The program's class and module paths. */
  paths(): Promise<readonly string[]>;
  readonly options: readonly string[];
  /** A private folder from which the JVM loads classes first. */
  readonly overlay: string | undefined;
}

export interface NewClass {
  readonly bytes: Buffer;
  readonly shape: ClassFile;
  /** Set if it is a file on the class path, from which the JVM would load it anyway. */
  readonly builtAt?: number;
}

/** Finds the code that differs from what runs: edited sources, compiled, and class files that another build rewrote. */
export class NewCode {
  private readonly sourceChanges = new FileChanges();
  private readonly classChanges = new FileChanges();
  /** The class files that have taken the place of those on the class path, by class name. */
  readonly replaced = new Map<string, Buffer>();

  constructor(
    private readonly debuggee: Debuggee,
    private readonly toolchain: Toolchain,
  ) {
    if (debuggee.context.settings().hotCodeReplace === 'never') return;
    this.classesNoted().catch(ignore);
    setTimeout(() => void this.sourcesNoted().catch(ignore), SOURCES_NOTED_AFTER_MS).unref();
  }

  /** `accept` is for when the JVM has taken the classes. Until then, the same changes are found again. */
  async find(signal: AbortSignal): Promise<{ classes: NewClass[]; accept: () => void }> {
    await Promise.all([this.classesNoted(), this.sourcesNoted()]);
    const [sources, files] = await Promise.all([
      this.sourceChanges.look(await this.debuggee.context.sources.allFiles()),
      this.classChanges.look(await this.classFiles()),
    ]);
    const built = await mapFiles(files.changed, async (file) => ({
      ...(await readClass(file)),
      builtAt: (await stat(file)).mtimeMs,
    }));
    const edited = await filterAsync(await mapFiles(sources.changed, (file) => SourceFile.read(file)), async (file) => {
      const { mtimeMs } = await stat(file.path);
      return (
        !/^(module|package)-info/.test(file.name) &&
        !built.some((each) => comesFrom(each, file) && each.builtAt >= mtimeMs)
      );
    });
    const compiled = await this.compileWhatMatters(edited, signal);
    const classes = [
      ...built.filter(({ shape }) => !compiled.some((each) => each.shape.name === shape.name)),
      ...compiled,
    ];
    return {
      classes: await filterAsync(classes, (each) => this.differs(each)),
      accept: () => (sources.accept(), files.accept()),
    };
  }

  private readonly sourcesNoted = lazy(async () =>
    this.sourceChanges.start(await this.debuggee.context.sources.allFiles()),
  );
  private readonly classesNoted = lazy(async () => this.classChanges.start(await this.classFiles()));

  private async classFiles(): Promise<string[]> {
    return (await Promise.all((await this.toolchain.paths()).map((entry) => findFiles(entry, /\.class$/)))).flat();
  }

  /** An edited test, or another program in the folder, may not compile against this class path. It must not block the rest. */
  private async compileWhatMatters(files: readonly SourceFile[], signal: AbortSignal): Promise<NewClass[]> {
    return this.compile(files, signal).catch(async (error: unknown) => {
      const isBroken = (file: SourceFile): boolean =>
        error instanceof CompileFailed && error.diagnostics.some((each) => each.file === file.path);
      const kept = await filterAsync(files, async (file) => !isBroken(file) || this.isPartOfProgram(file));
      if (kept.length === files.length) throw error;
      return this.compileWhatMatters(kept, signal);
    });
  }

  private async isPartOfProgram(file: SourceFile): Promise<boolean> {
    const isThere = async (name: string): Promise<boolean> =>
      (await this.runningBytes(name)) !== undefined ||
      (await this.debuggee.vm.types.named(classDescriptor(name))).length > 0;
    return (
      (
        await filterAsync(
          file.typeNames.map((name) => file.qualify(name)),
          isThere,
        )
      ).length > 0
    );
  }

  private async compile(files: readonly SourceFile[], signal: AbortSignal): Promise<NewClass[]> {
    if (files.length === 0) return [];
    const { toolchain } = this;
    const [jdk, paths, output] = await Promise.all([toolchain.jdk(), toolchain.paths(), scratchFolder('replace')]);
    try {
      const { level } = this.debuggee.vm.agent.version;
      const release =
        jdk.version > level && jdk.version >= 9 && !toolchain.options.includes('-source')
          ? ['--release', `${level}`]
          : [];
      const roots = await filterAsync(
        [...new Set(files.map(({ root }) => root))],
        async (root) => !(await isFile(path.join(root, 'module-info.java'))),
      );
      const lookUp = [
        '-implicit:none',
        '-cp',
        [toolchain.overlay ?? [], paths].flat().join(path.delimiter),
        '-sourcepath',
        roots.join(path.delimiter),
      ];
      await compile({ jdk, files, options: [...toolchain.options, ...release, ...lookUp], output, signal });
      return await mapFiles(await findFiles(output, /\.class$/), readClass);
    } finally {
      await rm(output, { recursive: true, force: true });
    }
  }

  /** An edit to one class of a file, or to a comment, leaves the other class files as they were. */
  private async differs({ shape, bytes, builtAt }: NewClass): Promise<boolean> {
    return !(builtAt === undefined ? await this.runningBytes(shape.name) : this.replaced.get(shape.name))?.equals(
      bytes,
    );
  }

  private async runningBytes(className: string): Promise<Buffer | undefined> {
    const onPath = async (): Promise<Buffer | undefined> =>
      (
        await mapFiles(await this.toolchain.paths(), (entry) => readFile(classFileIn(entry, className)).catch(ignore))
      ).find(Boolean);
    return this.replaced.get(className) ?? onPath();
  }
}

function comesFrom({ shape }: NewClass, file: SourceFile): boolean {
  return shape.sourceFile === file.name && shape.name.startsWith(file.qualify(''));
}

async function readClass(file: string): Promise<NewClass> {
  const bytes = await readFile(file);
  try {
    return { bytes, shape: parseClassFile(bytes) };
  } catch {
    throw new UserError(`${file} is not a whole class file. Wait for the build to finish, then try again.`);
  }
}
