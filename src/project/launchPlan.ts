// From a launch configuration to what must be run, building it on the way if need be.
import path from 'node:path';
import { settingsOf, type CommonConfig, type LaunchConfig } from '../config/attributes';
import { isJdkClass } from '../java/descriptors';
import { SourceFile } from '../sources/sourceFile';
import { filterAsync } from '../util/async';
import { UserError } from '../util/errors';
import { isFile, isFolder, isInside } from '../util/files';
import { projectAt, projectNamed, projectOf, ToolMissing } from './buildFiles';
import type { Building } from './builds';
import { environmentOf, type EnvChanges } from './environment';
import { CompileFailed } from './javac';
import { findJdk, type Jdk } from './jdk';
import { sourceRootsOf, type Model } from './model';
import { buildFolder, jarsIn, mainClassIn, moduleOf, runnable, sourceOfClass, sourcesIn } from './plainFolder';
import type { ProjectPlanner } from './projectLaunch';
import { classFileIn, isAutomatic, resolvePaths } from './searchPaths';
import type { Builder } from './toolRun';

export type JavaEntry =
  | { readonly kind: 'class'; readonly className: string; readonly module?: string }
  | { readonly kind: 'jar' | 'source'; readonly file: string };

export type Entry = JavaEntry | { readonly kind: 'goal'; readonly words: readonly string[] };

export interface ProjectBuild {
  readonly builder: Builder;
  readonly model: Model;
  /** The source set that runs. */
  readonly set: string;
}

export interface Program {
  readonly entry: Entry;
  readonly classPath: readonly string[];
  readonly modulePath: readonly string[];
  readonly mainSource?: SourceFile;
  /** The folder in the cache, when the debugger compiled the program. */
  readonly compiled?: string;
  /** Set when Maven or Gradle did. */
  readonly build?: ProjectBuild;
  /** What the program needs beyond the user's own. */
  readonly vmArgs?: readonly string[];
  readonly jdk?: Jdk;
}

export interface LaunchPlan extends Program {
  readonly jdk: Jdk;
  readonly cwd: string;
  readonly env: EnvChanges;
  readonly vmArgs: readonly string[];
}

export interface Planning extends Building {
  readonly say: (note: string) => void;
}

/** The project's folder, then the `sourcePaths`. */
export async function sourceFoldersOf(config: CommonConfig): Promise<[string, ...string[]]> {
  const cwd = path.resolve(config.cwd ?? '.');
  const project = path.join(cwd, config.projectName ?? '');
  return [(await isFolder(project)) ? project : cwd, ...config.sourcePaths.map((folder) => path.resolve(cwd, folder))];
}

/** Where a program's sources are: the roots that its build names, then the folders, then the modules beside them. */
export async function sourcesOf(
  config: CommonConfig,
  build?: ProjectBuild,
): Promise<{ folders: string[]; isProject: boolean }> {
  const given = await sourceFoldersOf(config);
  const project = build?.builder.project ?? (await projectAt(given[0]));
  if (!project) return { folders: given, isProject: false };
  const roots = build ? await filterAsync(sourceRootsOf(build.model, project.module), isFolder) : [];
  const siblings = build || isInside(given[0], project.root) ? [] : [project.root];
  return { folders: [...roots, ...given, ...siblings], isProject: true };
}

export async function planLaunch(config: LaunchConfig, planning: Planning): Promise<LaunchPlan> {
  const cwd = path.resolve(config.cwd ?? '.');
  if (!(await isFolder(cwd)))
    throw new UserError(`"cwd" is ${cwd}, but there is no such folder. Create it, or correct the configuration.`);
  const [jdk, env] = await Promise.all([
    findJdk({ javaExec: config.javaExec, javaHome: settingsOf(config).javaHome, cwd }),
    environmentOf(config, cwd, planning.say),
  ]);
  const program = await new Planner(config, jdk, cwd, planning).program();
  const profiles = config.profiles.length > 0 ? await profileOptionsFor(config, program) : [];
  return { jdk, cwd, env, ...program, vmArgs: [...(program.vmArgs ?? []), ...profiles] };
}

async function profileOptionsFor({ profiles }: LaunchConfig, { build }: Program): Promise<string[]> {
  const { frameworkOf, profileOptions } = await import('./frameworks');
  return profileOptions(profiles, build && (await frameworkOf(build.builder.project)));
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
  private isToolMissing = false;

  constructor(
    private readonly config: LaunchConfig,
    private readonly jdk: Jdk,
    private readonly cwd: string,
    private readonly planning: Planning,
  ) {}

  async program(): Promise<Program> {
    const { jar, mainClass, goal, test } = this.config;
    if (goal.length > 0 || test) {
      const folder = await this.projectFolder();
      return (await this.projectPlanner()).fromGoal(await projectAt(folder), folder);
    }
    if (jar) return this.fromJar(path.resolve(this.cwd, jar));
    if (mainClass && /\.java$/i.test(mainClass)) return this.fromFile(path.resolve(this.cwd, mainClass));
    return mainClass && this.arePathsGiven() ? this.fromPaths(classEntry(mainClass)) : this.fromFolder();
  }

  private async fromPaths(entry: JavaEntry & { kind: 'class' }): Promise<Program> {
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
    const fromProject = await this.fromProject(main);
    if (fromProject) return fromProject;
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
    const className = this.config.mainClass && classEntry(this.config.mainClass).className;
    const folder = await this.projectFolder();
    const build = this.arePathsGiven() ? undefined : await projectAt(folder);
    const fromBuild = build && (await this.byBuild((planner) => planner.fromFolder(build, folder, className)));
    if (fromBuild) return fromBuild;

    const sources = await sourcesIn(folders, this.config.encoding);
    const mains = runnable(sources);
    const choices = mains
      .slice(0, 10)
      .map((file) => file.qualify(file.stem))
      .join(', ');
    if (!this.config.mainClass) {
      if (mains[0] && mains.length === 1)
        return (await this.fromProject(mains[0])) ?? this.build(mains[0], sources, project);
      throw new UserError(
        mains[0]
          ? `Several files have a main method. Set "mainClass" to one of them: ${choices}.`
          : `No Java file under ${project} has a main method. Set "mainClass" or "jar".`,
      );
    }
    const entry = classEntry(this.config.mainClass);
    const main = sourceOfClass(sources, entry.className);
    if (main) return (await this.fromProject(main, className)) ?? this.build(main, sources, project, className);

    const jars = await jarsIn(project);
    const folderOfClasses = await filterAsync(
      ['', 'bin', 'out', 'classes', 'target/classes'].map((name) => path.join(project, name)),
      (each) => this.hasClass([each], entry.className),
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

  /** Undefined for a file that no build compiles. */
  private async fromProject(file: SourceFile, className?: string): Promise<Program | undefined> {
    const project = this.arePathsGiven() ? undefined : await projectOf(file.path);
    return project && this.byBuild((planner) => planner.fromFile({ file, project }, className));
  }

  /** A project that has no dependencies can do without its build tool. */
  private async byBuild(plan: (planner: ProjectPlanner) => Promise<Program | undefined>): Promise<Program | undefined> {
    if (this.isToolMissing) return undefined;
    return plan(await this.projectPlanner()).catch((error: unknown) => {
      if (!(error instanceof ToolMissing)) throw error;
      this.isToolMissing = true;
      this.planning.say(`${error.message} For now, its sources are compiled without its dependencies.`);
      return undefined;
    });
  }

  private async projectPlanner(): Promise<ProjectPlanner> {
    return new (await import('./projectLaunch')).ProjectPlanner(this.config, this.jdk, this.cwd, this.planning);
  }

  private async projectFolder(): Promise<string> {
    const { projectName = '' } = this.config;
    const subfolder = path.join(this.cwd, projectName);
    return (await isFolder(subfolder)) ? subfolder : ((await projectNamed(projectName, this.cwd))?.module ?? this.cwd);
  }

  private arePathsGiven(): boolean {
    const { classPaths, modulePaths, vmArgs } = this.config;
    const listed = [...classPaths, ...modulePaths].filter((entry) => !entry.startsWith('!'));
    return listed.length > 0
      ? !listed.some(isAutomatic)
      : vmArgs.some((arg) => /^(-cp|-classpath|-p|--class-path|--module-path)(=|$)/.test(arg));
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

function classEntry(mainClass: string): JavaEntry & { kind: 'class' } {
  const [, module, className = mainClass] = /^([^/]+)\/([^/]+)$/.exec(mainClass) ?? [];
  return { kind: 'class', className, module };
}
