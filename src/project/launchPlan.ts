// From a launch configuration to what must be run, building it on the way if need be.
import path from 'node:path';
import { settingsOf, type CommonConfig, type LaunchConfig } from '../config/attributes';
import { isJdkClass } from '../java/descriptors';
import { SourceFile } from '../sources/sourceFile';
import { filterAsync } from '../util/async';
import { UserError } from '../util/errors';
import { isFile, isFolder, isInside } from '../util/files';
import { environmentOf, type EnvChanges } from './environment';
import { CompileFailed } from './javac';
import { findJdk, type Jdk } from './jdk';
import { buildFolder, jarsIn, mainClassIn, moduleOf, runnable, sourceOfClass, sourcesIn } from './plainFolder';
import { classFileIn, isAutomatic, resolvePaths } from './searchPaths';

export type Entry =
  | { readonly kind: 'class'; readonly className: string; readonly module?: string }
  | { readonly kind: 'jar' | 'source'; readonly file: string };

interface Program {
  readonly entry: Entry;
  readonly classPath: readonly string[];
  readonly modulePath: readonly string[];
  readonly mainSource?: SourceFile;
  /** The folder in the cache, when the debugger compiled the program. */
  readonly compiled?: string;
}

export interface LaunchPlan extends Program {
  readonly jdk: Jdk;
  readonly cwd: string;
  readonly env: EnvChanges;
}

export interface Planning {
  readonly signal: AbortSignal;
  readonly onCompile: () => void;
  readonly say: (note: string) => void;
}

/** The project's folder, then the `sourcePaths`. */
export async function sourceFoldersOf(config: CommonConfig): Promise<[string, ...string[]]> {
  const cwd = path.resolve(config.cwd ?? '.');
  const project = path.join(cwd, config.projectName ?? '');
  return [(await isFolder(project)) ? project : cwd, ...config.sourcePaths.map((folder) => path.resolve(cwd, folder))];
}

export async function planLaunch(config: LaunchConfig, planning: Planning): Promise<LaunchPlan> {
  const cwd = path.resolve(config.cwd ?? '.');
  if (!(await isFolder(cwd)))
    throw new UserError(`"cwd" is ${cwd}, but there is no such folder. Create it, or correct the configuration.`);
  const [jdk, env] = await Promise.all([
    findJdk({ javaExec: config.javaExec, javaHome: settingsOf(config).javaHome, cwd }),
    environmentOf(config, cwd, planning.say),
  ]);
  return { jdk, cwd, env, ...(await new Planner(config, jdk, cwd, planning).program()) };
}

/** The JVM options that javac must be given too. */
export function compilerOptions(vmArgs: readonly string[], jdk: Jdk): string[] {
  const shared = /^--add-(modules|exports)/;
  const options = vmArgs.filter(
    (arg, index) => shared.test(arg) || /^--add-(modules|exports)$/.test(vmArgs[index - 1] ?? ''),
  );
  return vmArgs.includes('--enable-preview') ? [...options, '--enable-preview', '-source', `${jdk.version}`] : options;
}

class Planner {
  constructor(
    private readonly config: LaunchConfig,
    private readonly jdk: Jdk,
    private readonly cwd: string,
    private readonly planning: Planning,
  ) {}

  async program(): Promise<Program> {
    const { jar, mainClass, classPaths, modulePaths, vmArgs } = this.config;
    if (jar) return this.fromJar(path.resolve(this.cwd, jar));
    if (mainClass && /\.java$/i.test(mainClass)) return this.fromFile(path.resolve(this.cwd, mainClass));
    const listed = [...classPaths, ...modulePaths].filter((entry) => !entry.startsWith('!'));
    const isGiven =
      listed.length > 0
        ? !listed.some(isAutomatic)
        : vmArgs.some((arg) => /^(-cp|-classpath|-p|--class-path|--module-path)(=|$)/.test(arg));
    return mainClass && isGiven ? this.fromPaths(classEntry(mainClass)) : this.fromFolder();
  }

  private async fromPaths(entry: Entry & { kind: 'class' }): Promise<Program> {
    const { classPath, modulePath } = await this.paths([]);
    // Jars are left to the JVM to search: that takes time, and their manifests can add more.
    const isAllFolders =
      classPath.length > 0 &&
      modulePath.length === 0 &&
      !entry.module &&
      (await filterAsync(classPath, isFile)).length === 0;
    if (isAllFolders && !isJdkClass(entry.className) && !(await this.hasClass(classPath, entry.className))) {
      throw new UserError(
        `The main class ${entry.className} was not found in ${classPath.join(', ')}. Build it, or correct "mainClass" or "classPaths".`,
      );
    }
    return { entry, classPath, modulePath };
  }

  private async fromJar(file: string): Promise<Program> {
    if (!(await isFile(file)))
      throw new UserError(`"jar" is ${file}, but there is no such file. Build it first, or correct the path.`);
    const { classPath, modulePath } = await this.paths([]);
    if (this.config.mainClass)
      return { entry: classEntry(this.config.mainClass), classPath: [file, ...classPath], modulePath };
    return { entry: { kind: 'jar', file }, classPath: [], modulePath };
  }

  private async fromFile(file: string): Promise<Program> {
    if (!(await isFile(file)))
      throw new UserError(`"mainClass" is ${file}, but there is no such file. Save it, or correct the path.`);
    const main = await SourceFile.read(file, this.config.encoding);
    const [project, ...others] = await sourceFoldersOf(this.config);
    const className = main.qualify(main.stem);
    const given = await this.paths([]);
    if (await this.hasClass(given.classPath, className))
      return { entry: { kind: 'class', className }, ...given, mainSource: main };

    const folder = isInside(project, file) ? project : main.root;
    const bySourceLauncher = async (): Promise<Program> => ({
      entry: { kind: 'source', file },
      ...(await this.paths(await jarsIn(folder))),
      mainSource: main,
    });
    if (this.config.vmArgs.includes('--source')) return bySourceLauncher();
    return this.build(main, await sourcesIn([folder, ...others], this.config.encoding), folder).catch(
      (error: unknown) => {
        // `java File.java` lets a public class have any name, and javac does not.
        const isMisnamed =
          error instanceof CompileFailed &&
          error.diagnostics.some(
            (each) => each.file === file && each.message.includes('should be declared in a file named'),
          );
        if (isMisnamed && this.jdk.version >= 11) return bySourceLauncher();
        throw error;
      },
    );
  }

  private async fromFolder(): Promise<Program> {
    const folders = await sourceFoldersOf(this.config);
    const [project] = folders;
    const sources = await sourcesIn(folders, this.config.encoding);
    const mains = runnable(sources);
    const choices = mains
      .slice(0, 10)
      .map((file) => file.qualify(file.stem))
      .join(', ');
    if (!this.config.mainClass) {
      if (mains[0] && mains.length === 1) return this.build(mains[0], sources, project);
      throw new UserError(
        mains[0]
          ? `Several files have a main method. Set "mainClass" to one of them: ${choices}.`
          : `No Java file under ${project} has a main method. Set "mainClass" or "jar".`,
      );
    }
    const entry = classEntry(this.config.mainClass);
    const main = sourceOfClass(sources, entry.className);
    if (main) return this.build(main, sources, project, entry.className);

    const jars = await jarsIn(project);
    const folderOfClasses = await filterAsync(
      ['', 'bin', 'out', 'classes', 'target/classes'].map((name) => path.join(project, name)),
      (folder) => this.hasClass([folder], entry.className),
    );
    const paths = await this.paths([...folderOfClasses.slice(0, 1), ...jars]);
    const mayBeElsewhere =
      entry.module ??
      this.config.env.CLASSPATH ??
      process.env.CLASSPATH ??
      this.config.vmArgs.find((arg) => arg.startsWith('@'));
    if (paths.classPath.length + paths.modulePath.length > 0 || mayBeElsewhere) return { entry, ...paths };
    throw new UserError(
      `The main class ${entry.className} was not found under ${project}. ${choices ? `These have a main method: ${choices}.` : 'Correct "mainClass", or set "classPaths".'}`,
    );
  }

  private async build(
    main: SourceFile,
    sources: readonly SourceFile[],
    folder: string,
    wanted?: string,
  ): Promise<Program> {
    const { jdk, config } = this;
    const module = moduleOf(main, sources);
    const jars = await jarsIn(folder);
    const given = await this.paths(jars);
    const options = compilerOptions(config.vmArgs, jdk);
    if (!module && given.modulePath.length > 0)
      options.push('--module-path', given.modulePath.join(path.delimiter), '--add-modules', 'ALL-MODULE-PATH');
    const libraries = module ? [...given.modulePath, ...given.classPath] : given.classPath;
    const compiled = await buildFolder({ ...this.planning, jdk, main, sources, libraries, options });
    const entry: Entry = { kind: 'class', className: wanted ?? (await mainClassIn(compiled, main)), module };
    if (module) return { entry, classPath: [], modulePath: [compiled, ...libraries], mainSource: main, compiled };
    // Resources lie beside the sources.
    const resources = await filterAsync([main.root, path.join(main.root, '..', 'resources')], isFolder);
    return {
      entry,
      classPath: [compiled, ...given.classPath, ...resources],
      modulePath: given.modulePath,
      mainSource: main,
      compiled,
    };
  }

  private async paths(automatic: readonly string[]): Promise<{ classPath: string[]; modulePath: string[] }> {
    const { classPaths, modulePaths } = this.config;
    const isDefault = [...classPaths, ...modulePaths].every((entry) => entry.startsWith('!'));
    const [classPath, modulePath] = await Promise.all([
      resolvePaths(isDefault ? ['$Auto', ...classPaths] : classPaths, this.cwd, automatic),
      resolvePaths(modulePaths, this.cwd, automatic),
    ]);
    return { classPath, modulePath };
  }

  private async hasClass(folders: readonly string[], className: string): Promise<boolean> {
    return (await filterAsync(folders, (folder) => isFile(classFileIn(folder, className)))).length > 0;
  }
}

function classEntry(mainClass: string): Entry & { kind: 'class' } {
  const [, module, className = mainClass] = /^([^/]+)\/([^/]+)$/.exec(mainClass) ?? [];
  return { kind: 'class', className, module };
}
