import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { parseClassFile, type ClassFile } from '../../java/classFile';
import { classDescriptor } from '../../java/descriptors';
import { isJdwpError } from '../../jdwp/errors';
import { scratchFolder } from '../../project/classCache';
import { compile } from '../../project/javac';
import type { Jdk } from '../../project/jdk';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync, Queue } from '../../util/async';
import { ignore, UserError } from '../../util/errors';
import { findFiles, isFile, mapFiles } from '../../util/files';
import type { TypeMirror } from '../../vm/typeMirror';
import type { BreakpointStore } from '../breakpoints/breakpointStore';
import type { Debuggee } from '../debuggee';
import { FileChanges } from './fileChanges';
import { RestartNeeded } from './restartNeeded';
import { shapeChanges } from './shapeChanges';

export interface Toolchain {
  jdk(): Promise<Jdk>;
  /** The program's class and module paths. */
  paths(): Promise<readonly string[]>;
  readonly options: readonly string[];
  /** A private folder from which the JVM loads classes first. */
  readonly overlay: string | undefined;
}

interface NewClass {
  readonly bytes: Buffer;
  readonly shape: ClassFile;
}

/** Puts changed code into the running JVM: edited sources, and class files that another build has rewritten. */
export class HotSwap {
  private readonly queue = new Queue();
  private readonly sourceChanges = new FileChanges();
  private readonly classChanges = new FileChanges();
  /** The class files that this has put into the JVM, by class name. */
  private readonly replaced = new Map<string, Buffer>();
  private readonly started: Promise<unknown>;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly breakpoints: BreakpointStore,
    private readonly toolchain: Toolchain,
  ) {
    const isOn = debuggee.context.settings().hotCodeReplace !== 'never';
    const note = async (changes: FileChanges, list: () => Promise<string[]>): Promise<void> =>
      changes.start(await list());
    this.started = Promise.all(
      isOn
        ? [note(this.sourceChanges, () => this.sourceFiles()), note(this.classChanges, () => this.classFiles())]
        : [],
    ).catch(ignore);
  }

  /** Resolves with the names of the classes that were replaced. The JVM takes all of them or none. */
  replace(signal: AbortSignal): Promise<string[]> {
    return this.queue.run(async () => {
      this.debuggee.vm.agent.require('canRedefineClasses');
      await this.started;
      const [sources, built] = await Promise.all([
        this.sourceFiles().then((files) => this.sourceChanges.look(files)),
        this.classFiles().then((files) => this.classChanges.look(files)),
      ]);
      const fromBuild = await mapFiles(built.changed, readClass);
      const edited = await mapFiles(sources.changed, (file) => SourceFile.read(file));
      const isBuilt = (file: SourceFile): boolean =>
        fromBuild.some(({ shape }) => shape.sourceFile === file.name && shape.name.startsWith(file.qualify('')));
      const compiled = await this.compile(
        edited.filter((file) => !isBuilt(file) && !/^(module|package)-info/.test(file.name)),
        signal,
      );
      const fresh = [
        ...fromBuild.filter(({ shape, bytes }) => !this.replaced.get(shape.name)?.equals(bytes)),
        ...(await filterAsync(compiled, (each) => this.differs(each))),
      ];
      const names = await this.redefine(fresh);
      await this.keepForLater(
        compiled.filter((each) => fresh.includes(each)),
        names,
      );
      sources.accept();
      built.accept();
      return names;
    });
  }

  private sourceFiles(): Promise<string[]> {
    return this.debuggee.context.sources.allFiles();
  }

  private async classFiles(): Promise<string[]> {
    return (await Promise.all((await this.toolchain.paths()).map((entry) => findFiles(entry, /\.class$/)))).flat();
  }

  private async compile(files: readonly SourceFile[], signal: AbortSignal): Promise<NewClass[]> {
    if (files.length === 0) return [];
    const [jdk, paths, output] = await Promise.all([
      this.toolchain.jdk(),
      this.toolchain.paths(),
      scratchFolder('replace'),
    ]);
    try {
      const { level } = this.debuggee.vm.agent.version;
      const release =
        jdk.version > level && jdk.version >= 9 && !this.toolchain.options.includes('-source')
          ? ['--release', `${level}`]
          : [];
      const classPath = [this.toolchain.overlay ?? [], paths].flat().join(path.delimiter);
      const roots = [
        ...new Set(
          await filterAsync(
            files.map(({ root }) => root),
            async (root) => !(await isFile(path.join(root, 'module-info.java'))),
          ),
        ),
      ];
      const options = [
        ...this.toolchain.options,
        ...release,
        '-implicit:none',
        '-cp',
        classPath,
        '-sourcepath',
        roots.join(path.delimiter),
      ];
      await compile({ jdk, files, options, output, signal });
      return await mapFiles(await findFiles(output, /\.class$/), readClass);
    } finally {
      await rm(output, { recursive: true, force: true });
    }
  }

  /** An edit to one class of a file, or to a comment, leaves the other class files as they were. */
  private async differs({ shape, bytes }: NewClass): Promise<boolean> {
    const running = this.replaced.get(shape.name);
    if (running) return !running.equals(bytes);
    const files = await Promise.all(
      (await this.toolchain.paths()).map((entry) => readFile(classFileIn(entry, shape.name)).catch(ignore)),
    );
    return !files.find(Boolean)?.equals(bytes);
  }

  private async redefine(classes: readonly NewClass[]): Promise<string[]> {
    const { vm, stops } = this.debuggee;
    const loaded = await Promise.all(
      classes.map(async (each) =>
        (await vm.types.named(classDescriptor(each.shape.name))).map((type) => ({ ...each, type })),
      ),
    );
    const changes = loaded.flat();
    if (changes.length === 0) return [];
    await vm
      .redefine(changes.map(({ type, bytes }) => ({ type, classFile: bytes })))
      .catch((error: unknown) => explain(error, changes));
    for (const { shape, bytes } of changes) this.replaced.set(shape.name, bytes);
    for (const { thread } of stops.all) thread.forgetStack();
    await this.breakpoints.rebind(changes.map(({ type }) => type));
    return [...new Set(changes.map(({ shape }) => shape.name))].sort();
  }

  /** A class that is not loaded yet must get its new code when it is. */
  private async keepForLater(compiled: readonly NewClass[], redefined: readonly string[]): Promise<void> {
    const { overlay } = this.toolchain;
    for (const each of compiled) {
      const { name } = each.shape;
      this.replaced.set(name, each.bytes);
      if (overlay) {
        await mkdir(path.dirname(classFileIn(overlay, name)), { recursive: true });
        await writeFile(classFileIn(overlay, name), each.bytes);
      } else if (!redefined.includes(name)) this.redefineOnLoad(each);
    }
  }

  private redefineOnLoad(later: NewClass): void {
    const { name } = later.shape;
    const subscription = this.debuggee.classes.subscribe(
      { key: `replace ${name}`, patterns: [{ name }], mayBe: (className) => className === name },
      async (types) => {
        if (types.length === 0) return;
        subscription.cancel();
        if (this.replaced.get(name) === later.bytes) await this.redefine([later]);
      },
    );
    subscription.ready.catch(ignore);
  }
}

function classFileIn(folder: string, className: string): string {
  return path.join(folder, `${className.replaceAll('.', '/')}.class`);
}

async function readClass(file: string): Promise<NewClass> {
  const bytes = await readFile(file);
  try {
    return { bytes, shape: parseClassFile(bytes) };
  } catch {
    throw new UserError(`${file} is not a whole class file. Wait for the build to finish, then try again.`);
  }
}

async function explain(error: unknown, changes: readonly (NewClass & { type: TypeMirror })[]): Promise<never> {
  if (!isJdwpError(error) || error.errorName === 'VM_DEAD') throw error;
  const found = new Set((await Promise.all(changes.map(({ type, shape }) => shapeChanges(type, shape)))).flat());
  if (found.size > 0)
    throw new RestartNeeded(
      `${[...found].slice(0, 5).join('; ')}, and this JVM can replace only the bodies of methods.`,
    );
  const names = [...new Set(changes.map(({ shape }) => shape.name))].join(', ');
  const cause =
    error.errorName === 'CLASS_ATTRIBUTE_CHANGE_NOT_IMPLEMENTED'
      ? 'a nested class, record component or permitted subclass was added or removed'
      : error.errorName;
  throw new RestartNeeded(`the JVM refused ${names}: ${cause}.`);
}
