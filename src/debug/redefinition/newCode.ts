import { readFile, stat } from 'node:fs/promises';
import { parseClassFile } from '../../java/classfile/classFile';
import { classDescriptor } from '../../java/descriptors';
import { ifVmGone } from '../../jdwp/errors';
import type { Place } from '../../project/build/model';
import { classFileIn, classFilesIn } from '../../project/searchPaths';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync, lazy } from '../../util/async';
import { ifSystemError } from '../../util/failures';
import { firstFile, isInside, mapFiles, textAt } from '../../util/files';
import type { Debuggee } from '../debuggee';
import { familyOf, isFromKotlin, rewrittenClasses, type NewClass } from './classFiles';
import { EditCompiler, type Toolchain } from './editCompiler';
import { FileChanges } from './fileChanges';
import { userTest } from './users';

/** Reading the workspace's files would delay the first stop. */
const NOTE_AFTER_MS = 3000;

export interface Edit {
  /** The classes that differ from what runs. */
  readonly classes: readonly NewClass[];
  /** Those that were compiled with them, and came out as they were. */
  readonly unchanged: readonly NewClass[];
  /** What they were compiled against, beyond the program's own paths. */
  readonly compilePath: readonly string[];
}

/** Finds the code that differs from what runs: edited sources, compiled, and class files that another build rewrote. */
export class NewCode {
  private readonly sourceChanges = new FileChanges();
  /** Without an overlay, nothing else has the class files that run once another build has rewritten them. */
  private readonly classChanges = new FileChanges(!this.toolchain.overlay);
  /** The class files that have taken the place of those on the class path, by class name. */
  readonly replaced = new Map<string, Buffer>();
  private readonly kotlinModules = new Map<string, Buffer>();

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
  async find(signal: AbortSignal): Promise<Edit & { accept: () => void }> {
    await this.note();
    const sources = await this.sourceChanges.look(await this.debuggee.context.sources.allFiles());
    // First, since the answer may take a build, which writes class files.
    const places = new Map<string, Place | undefined>();
    for (const file of sources.changed) places.set(file, await this.toolchain.placeOf?.(file, signal));
    const files = await this.classChanges.look(await classFilesIn(await this.toolchain.paths()));
    const read = (file: string): Promise<SourceFile> => SourceFile.read(file, places.get(file)?.set.encoding);
    this.edited = await mapFiles(sources.changed, read);
    await this.toolchain.pin?.(files.changed);
    const built = await rewrittenClasses(this.debuggee.vm, files.changed);
    const edited = await filterAsync(this.edited, async (file) => {
      const { mtimeMs } = await stat(file.path);
      const buildFolder = places.get(file.path)?.module.buildFolder;
      return (
        !/^(module|package)-info/.test(file.name) &&
        // Generated code changes with what it is generated from.
        !(buildFolder && isInside(buildFolder, file.path)) &&
        !built.some((each) => comesFrom(each, file) && (each.builtAt ?? 0) >= mtimeMs) &&
        (await this.canCompile(file, places.get(file.path)))
      );
    });
    const compiled = await this.compileWithUsers(edited, places, signal);
    const families = new Set(compiled.map(({ shape }) => familyOf(shape.name)));
    const all = [...built.filter(({ shape }) => !families.has(familyOf(shape.name))), ...compiled];
    const classes = await filterAsync(all, (each) => this.differs(each));
    return {
      classes,
      unchanged: compiled.filter((each) => !classes.includes(each)),
      compilePath: [...places.values()].flatMap((place) =>
        place ? [...place.set.outputs, ...place.set.compilePath] : [],
      ),
      accept: () => (sources.accept(), files.accept()),
    };
  }

  /** Only a build has a Kotlin compiler. One that it does not describe takes a run of the tool, which must be worth it. */
  private async canCompile(file: SourceFile, place: Place | undefined): Promise<boolean> {
    if (!file.isKotlin || place?.set.kotlin) return true;
    if (!(await this.isPartOfProgram(file))) return false;
    if (!place)
      this.debuggee.context.listener.message(
        `${file.name} is not replaced, since no Maven or Gradle build is known to compile it. Compile it into the class path, and replace again.`,
      );
    return place !== undefined;
  }

  /** Code holds a copy of each constant and inline function that it uses, and the exact signature of each member, so it changes with them. */
  private async compileWithUsers(
    files: readonly SourceFile[],
    places: Map<string, Place | undefined>,
    signal: AbortSignal,
  ): Promise<NewClass[]> {
    if (files.length === 0) return [];
    const compiler = new EditCompiler(this.toolchain, this.debuggee.vm.agent.version.level, this.kotlinModules, signal);
    const classes = await compiler.compile(files, places, this.replaced, (file) => this.isPartOfProgram(file));
    const tests = (await mapFiles(classes, (each) => this.userTestFor(each))).filter((test) => test !== undefined);
    const others = tests[0] ? await this.debuggee.context.sources.allFiles() : [];
    const isUser = (file: string, text: string): boolean => tests.some((test) => test(text, file.endsWith('.kt')));
    const users: SourceFile[] = [];
    for (const file of (
      await mapFiles(others, async (each) => (isUser(each, await textAt(each)) ? [each] : []))
    ).flat()) {
      if (files.some(({ path }) => path === file) || !(await this.isPartOfProgram(await SourceFile.read(file))))
        continue;
      places.set(file, await this.toolchain.placeOf?.(file, signal));
      const user = await SourceFile.read(file, places.get(file)?.set.encoding);
      if (await this.canCompile(user, places.get(file))) users.push(user);
    }
    return users.length === 0 ? classes : this.compileWithUsers([...files, ...users], places, signal);
  }

  private async userTestFor(compiled: NewClass): Promise<ReturnType<typeof userTest>> {
    const { shape, bytes } = compiled;
    const running = await this.runningBytes(shape.name);
    if (running?.equals(bytes)) return undefined;
    const [type] = running ? [] : await this.debuggee.vm.types.named(classDescriptor(shape.name));
    if (type) {
      const [fields, methods] = await Promise.all([type.fields(), type.methods()]);
      return userTest({ fields, methods, constants: new Map() }, shape);
    }
    const outdated = isFromKotlin(compiled) ? (await import('./kotlinEdits')).outdatedNames(running, compiled) : [];
    return userTest(running ? parseClassFile(running) : shape, shape, outdated);
  }

  /** By class, what the user may expect of an edit and will not get. */
  async notesOn(classes: readonly NewClass[]): Promise<Map<string, string | undefined>> {
    const notes = await mapFiles(classes.filter(isFromKotlin), async (each) => {
      const running = await this.runningBytes(each.shape.name);
      return [each.shape.name, running && (await import('./kotlinEdits')).keptValuesNote(running, each)] as const;
    });
    return new Map(notes);
  }

  private async isPartOfProgram(file: SourceFile): Promise<boolean> {
    const isThere = async (name: string): Promise<boolean> =>
      (await this.runningBytes(name)) !== undefined ||
      (await this.debuggee.vm.types.named(classDescriptor(name))).length > 0;
    const facades = file.isKotlin ? (await import('./kotlinEdits')).facadesOf(file) : [];
    const names = [...file.typeNames.map((name) => file.qualify(name)), ...facades];
    return (await Promise.all(names.map(isThere))).includes(true);
  }

  /** An edit to one class of a file, or to a comment, leaves the other class files as they were. */
  private async differs({ shape, bytes, builtAt }: NewClass): Promise<boolean> {
    const running = builtAt === undefined ? await this.runningBytes(shape.name) : this.replaced.get(shape.name);
    return !running?.equals(bytes);
  }

  /** The compiler's class file for what runs, as far as this machine has it. */
  async runningBytes(className: string): Promise<Buffer | undefined> {
    if (this.replaced.has(className)) return this.replaced.get(className);
    const folders = [this.toolchain.overlay ?? [], await this.toolchain.paths()].flat();
    const files = folders.map((entry) => classFileIn(entry, className));
    const { originals } = this.classChanges;
    const file = files.find((each) => originals.has(each)) ?? (await firstFile(files));
    return file === undefined ? undefined : (originals.get(file) ?? readFile(file).catch(ifSystemError));
  }
}

function comesFrom({ shape }: NewClass, file: SourceFile): boolean {
  return shape.sourceFile === file.name && shape.name.startsWith(file.qualify(''));
}
