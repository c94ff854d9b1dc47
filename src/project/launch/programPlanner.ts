// From a launch configuration to what must be run, building it on the way if need be.
import { access, constants } from 'node:fs/promises';
import path from 'node:path';
import { settingsOf, type LaunchConfig } from '../../config/attributes';
import { isJdkClass } from '../../java/descriptors';
import { hasTrait } from '../../java/releases';
import { declaredTypes } from '../../java/source/sourceHeader';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync } from '../../util/async';
import { UserError } from '../../util/errors';
import { firstFile, ifUnreadable, isFile, isFolder, isInside } from '../../util/files';
import { projectAround, projectAt, projectNamed, projectOf, projectsUnder, ToolMissing } from '../build/buildFiles';
import type { Diagnostic } from '../buildFailed';
import { CompileFailed, compilerOptions } from '../javac';
import { findJdk, type Jdk } from '../jdk';
import { hasClass, isAutomatic, resolvePaths } from '../searchPaths';
import { projectRootOf, sourceFoldersOf } from '../sourceFolders';
import { besideOwn } from './buildOptions';
import { environmentOf } from './environment';
import { withJavaFx } from './javaFx';
import type { Entry, JavaEntry, LaunchPlan, Planning, ProgramPlan } from './launchPlan';
import { buildFolder, jarsIn, mainClassIn, moduleOf, runnable, sourceOfClass, sourcesIn } from './plainFolder';
import type { ProjectPlanner } from './projectPlanner';

export async function planLaunch(config: LaunchConfig, planning: Planning): Promise<LaunchPlan> {
  const root = await projectRootOf(config);
  const cwd = path.resolve(config.cwd ?? root);
  if (!(await isFolder(cwd)))
    throw new UserError(`"cwd" is ${cwd}, but there is no such folder. Create it, or correct the configuration.`);
  const [jdk, env, stdin] = await Promise.all([
    findJdk({ javaExec: config.javaExec, javaHome: settingsOf(config).javaHome, cwd }),
    environmentOf(config, cwd, planning.say),
    inputFileOf(config, cwd),
  ]);
  const complete = async (found: ProgramPlan): Promise<LaunchPlan> => {
    const program = await withJavaFx(found, config.vmArgs);
    const profiles = config.profiles.length > 0 ? await profileOptionsFor(config, program) : [];
    const vmArgs = [...besideOwn(program.vmArgs ?? [], config.vmArgs), ...profiles];
    return {
      ...program,
      jdk: program.jdk ?? jdk,
      cwd: program.cwd ?? cwd,
      env: { ...program.env, ...env },
      vmArgs,
      stdin,
    };
  };
  const [first, ...others] = await new ProgramPlanner({ ...config, env }, jdk, cwd, root, planning).programs();
  return { ...(await complete(first)), later: await Promise.all(others.map(complete)) };
}

async function inputFileOf({ stdin }: LaunchConfig, cwd: string): Promise<string | undefined> {
  const file = stdin && path.resolve(cwd, stdin);
  if (!file || (await isReadable(file))) return file;
  throw new UserError(`"stdin" is ${file}, but there is no such file to read. Create it, or correct the path.`);
}

async function isReadable(file: string): Promise<boolean> {
  return !(await isFolder(file)) && ((await access(file, constants.R_OK).then(() => true, ifUnreadable)) ?? false);
}

async function profileOptionsFor({ profiles }: LaunchConfig, { build }: ProgramPlan): Promise<string[]> {
  const { frameworkOf, profileOptions } = await import('../build/frameworks');
  return profileOptions(profiles, build && (await frameworkOf(build.builder.project)));
}

/** Finds the program that a configuration means. One that Maven or Gradle builds is left to `ProjectPlanner`. */
class ProgramPlanner {
  private isToolMissing = false;

  constructor(
    private readonly config: LaunchConfig,
    private readonly jdk: Jdk,
    private readonly cwd: string,
    private readonly root: string,
    private readonly planning: Planning,
  ) {}

  async programs(): Promise<[ProgramPlan, ...ProgramPlan[]]> {
    const { goal, test, buildTool } = this.config;
    await this.requireChosenTool();
    if (goal.length === 0 && test.length === 0) return [await this.program()];
    const folder = await this.projectFolder();
    const [planner, project] = await Promise.all([this.projectPlanner(), projectAt(folder, buildTool)]);
    const direct = goal.length === 0 ? await import('../tests/testPlanner') : undefined;
    const plans = await direct?.planTests({ ...this.config, folder, project, jdk: this.jdk }, this.planning);
    return plans ?? [await planner.fromGoal(project, folder)];
  }

  private async requireChosenTool(): Promise<void> {
    const { buildTool, mainClass = '' } = this.config;
    if (buildTool !== 'maven' && buildTool !== 'gradle') return;
    const folders = [this.root, path.dirname(path.resolve(this.cwd, mainClass))];
    for (const folder of folders) if (await projectAround(folder, buildTool)) return;
    if ((await projectsUnder(this.root, buildTool)).length > 0) return;
    throw new UserError(
      `"buildTool" is "${buildTool}", but ${this.root} has no ${buildTool === 'maven' ? 'pom.xml' : 'build.gradle'}. Correct it, or set "projectRoot".`,
    );
  }

  private async program(): Promise<ProgramPlan> {
    const { jar, mainClass } = this.config;
    if (jar) return this.fromJar(path.resolve(this.cwd, jar));
    const places = [this.cwd, this.root].map((folder) => path.resolve(folder, mainClass ?? ''));
    const file = /\.(java|kt|groovy)$/i.test(mainClass ?? '') ? await firstFile(places) : undefined;
    if (mainClass && /\.java$/i.test(mainClass)) return this.fromFile(file ?? path.resolve(this.cwd, mainClass));
    if (file) return this.fromOtherLanguage(await SourceFile.read(file, this.config.encoding));
    return mainClass && this.arePathsGiven() ? this.fromPaths(classEntry(mainClass)) : this.fromFolder();
  }

  private async fromPaths(entry: JavaEntry & { kind: 'class' }): Promise<ProgramPlan> {
    const { classPath, modulePath } = await this.paths([]);
    // Jars are left to the JVM to search: that takes time, and their manifests can add more.
    const isAllFolders = classPath.length > 0 && !modulePath[0] && !entry.module && !(await firstFile(classPath));
    if (isAllFolders && !isJdkClass(entry.className) && !(await hasClass(classPath, entry.className))) {
      throw new UserError(
        `The main class ${entry.className} was not found in ${classPath.join(', ')}. Build it, or correct "mainClass" or "classPaths".`,
      );
    }
    return { entry, classPath, modulePath };
  }

  private async fromJar(file: string): Promise<ProgramPlan> {
    if (!(await isFile(file)))
      throw new UserError(`"jar" is ${file}, but there is no such file. Build it first, or correct the path.`);
    const { classPath, modulePath } = await this.paths([]);
    if (this.config.mainClass)
      return { entry: classEntry(this.config.mainClass), classPath: [file, ...classPath], modulePath };
    return { entry: { kind: 'jar', file }, classPath: [], modulePath };
  }

  private async fromFile(file: string): Promise<ProgramPlan> {
    if (!(await isFile(file)))
      throw new UserError(`"mainClass" is ${file}, but there is no such file. Save it, or correct the path.`);
    const main = await SourceFile.read(file, this.config.encoding);
    const [project, ...others] = await sourceFoldersOf(this.config);
    const className = main.qualify(main.stem);
    const given = await this.paths([]);
    if (await hasClass(given.classPath, className))
      return { entry: { kind: 'class', className }, ...given, mainSource: main };

    const folder = isInside(project, file) ? project : main.root;
    const bySourceLauncher = async (): Promise<ProgramPlan> => ({
      entry: { kind: 'source', file },
      ...(await this.paths(await jarsIn(folder))),
      mainSource: main,
    });
    if (this.config.vmArgs.includes('--source')) return bySourceLauncher();
    const fromProject = await this.fromProject(main);
    if (fromProject) return fromProject;
    // `java File.java` lets a public class have any name, and javac does not.
    const isMisnamed = (each: Diagnostic): boolean =>
      each.file === file && each.message.includes('should be declared in a file named');
    const sources = await sourcesIn([folder, ...others], this.config.encoding);
    return this.build(main, sources, folder).catch((error: unknown) => {
      const hasWrongName = error instanceof CompileFailed && error.diagnostics.some(isMisnamed);
      if (hasWrongName && hasTrait(this.jdk.version, 'sourceLauncher')) return bySourceLauncher();
      throw error;
    });
  }

  /** Only a build, or the user, can have compiled it. */
  private async fromOtherLanguage(file: SourceFile): Promise<ProgramPlan> {
    const [found] = (await import('./kotlinPrograms')).mainClassesOf(file);
    // A class may inherit its main method, and JavaFX starts classes that have none.
    if (!found && !declaredTypes(file.code).includes(file.stem))
      throw new UserError(`${file.path} has no main function. Add one, or run a file that has one.`);
    const mainClass = found ?? file.qualify(file.stem);
    return (
      (await this.fromProject(file, mainClass)) ??
      new ProgramPlanner({ ...this.config, mainClass }, this.jdk, this.cwd, this.root, this.planning).program()
    );
  }

  private async fromFolder(): Promise<ProgramPlan> {
    const folders = await sourceFoldersOf(this.config);
    const [project] = folders;
    const className = this.config.mainClass && classEntry(this.config.mainClass).className;
    const folder = await this.projectFolder();
    const build = this.arePathsGiven() ? undefined : await projectAt(folder, this.config.buildTool);
    const fromBuild = build && (await this.byBuild((planner) => planner.fromFolder(build, folder, className)));
    if (fromBuild) return fromBuild;

    const sources = await sourcesIn(folders, this.config.encoding);
    const mains = runnable(sources);
    const names = mains.map((file) => file.qualify(file.stem));
    const choices = names.slice(0, 10).join(', ');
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
      (each) => hasClass([each], entry.className),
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
  private async fromProject(file: SourceFile, className?: string): Promise<ProgramPlan | undefined> {
    const project = this.arePathsGiven() ? undefined : await projectOf(file.path, this.config.buildTool);
    return project && this.byBuild((planner) => planner.fromFile({ file, project }, className));
  }

  /** A project that has no dependencies can do without its build tool. */
  private async byBuild(
    plan: (planner: ProjectPlanner) => Promise<ProgramPlan | undefined>,
  ): Promise<ProgramPlan | undefined> {
    if (this.isToolMissing) return undefined;
    return plan(await this.projectPlanner()).catch((error: unknown) => {
      if (!(error instanceof ToolMissing)) throw error;
      this.isToolMissing = true;
      this.planning.say(`${error.message} For now, its sources are compiled without its dependencies.`);
      return undefined;
    });
  }

  private async projectPlanner(): Promise<ProjectPlanner> {
    return new (await import('./projectPlanner')).ProjectPlanner(this.config, this.jdk, this.cwd, this.planning);
  }

  private async projectFolder(): Promise<string> {
    const { projectName = '', buildTool } = this.config;
    const subfolder = path.join(this.root, projectName);
    if (await isFolder(subfolder)) return subfolder;
    return (await projectNamed(projectName, this.root, buildTool))?.module ?? this.root;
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
  ): Promise<ProgramPlan> {
    const { jdk, config } = this;
    const module = moduleOf(main, sources);
    const jars = await jarsIn(folder);
    const given = await this.paths(jars);
    const options = compilerOptions(config.vmArgs, jdk);
    const modules = module ? [] : given.modulePath;
    if (modules.length > 0) options.push('--add-modules', 'ALL-MODULE-PATH');
    const libraries = module ? [...given.modulePath, ...given.classPath] : given.classPath;
    const compiled = await buildFolder({ ...this.planning, jdk, main, sources, libraries, modules, options });
    const entry: Entry = { kind: 'class', className: wanted ?? (await mainClassIn(compiled, main)), module };
    // Resources lie beside the sources.
    const resources = await filterAsync([main.root, path.join(main.root, '..', 'resources')], isFolder);
    const modulePath = [compiled, ...libraries];
    if (module) return { entry, classPath: [], modulePath, patches: resources, mainSource: main, compiled };
    const classPath = [compiled, ...given.classPath, ...resources];
    return { entry, classPath, modulePath: given.modulePath, mainSource: main, compiled };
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
}

function classEntry(mainClass: string): JavaEntry & { kind: 'class' } {
  const [, module, className = mainClass] = /^([^/]+)\/([^/]+)$/.exec(mainClass) ?? [];
  return { kind: 'class', className, module };
}
