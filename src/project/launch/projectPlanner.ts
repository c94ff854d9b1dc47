// What to run in a Maven or Gradle project. Loaded only once a build file has been found.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { LaunchConfig } from '../../config/attributes';
import { isMainMethod, parseClassFile } from '../../java/classfile/classFile';
import { withoutPackage } from '../../java/descriptors';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync } from '../../util/async';
import { UserError } from '../../util/errors';
import { findFiles, ifUnreadable, isFile, isFolder, isInside, mapFiles } from '../../util/files';
import { buildTextOf, projectOf, usualPlaceOf, type Project, type ToolChoice } from '../build/buildFiles';
import { built, described } from '../build/builds';
import { applicationsUnder } from '../build/frameworks';
import { moduleRunBy, setRunBy } from '../build/goals';
import { moduleAt, placeOf, placesIn, type Model, type Place } from '../build/model';
import type { Builder } from '../build/toolRun';
import { findJdk, type Jdk } from '../jdk';
import { classFilesIn, hasClass, isAutomatic, resolvePaths } from '../searchPaths';
import { withoutKotlinPaths } from '../tests/kotlinTests';
import { forBuildTool } from '../tests/selectors';
import { optionsOfBuild } from './buildOptions';
import { kotlinProgramsIn, mainClassesOf } from './kotlinPrograms';
import type { Planning, ProgramPlan } from './launchPlan';
import { modularPaths } from './modulePath';
import { mainClassIn, runnable, sourceOfClass, sourcesIn } from './plainFolder';

const MAX_CHOICES = 10;

interface Owned {
  readonly file: SourceFile;
  readonly project: Project;
}

interface Main extends Owned {
  readonly name: string;
}

/** A method that gives undefined has found that the program is not the build's, and is to be compiled by itself. */
export class ProjectPlanner {
  constructor(
    private readonly config: LaunchConfig,
    private readonly jdk: Jdk,
    private readonly cwd: string,
    private readonly planning: Planning,
  ) {}

  async fromFile({ file, project }: Owned, className?: string): Promise<ProgramPlan | undefined> {
    const guess = usualPlaceOf(file.path)?.set;
    const wantedFor = (set: string): string => (set === 'main' && this.wantsTests() ? 'test' : set);
    // Whether the build has an unusual folder is known without building again.
    const name = guess ?? placeOf(await described(this.builder(project), 'main', this.planning), file.path)?.set.name;
    if (name === undefined) return undefined;
    const model = await built(this.builder(project), wantedFor(name), this.planning);
    const place = placeOf(model, file.path);
    if (!place) return undefined;
    const [output = ''] = await filterAsync(place.set.outputs, isFolder);
    const set = place.module.sets.find((each) => each.name === wantedFor(place.set.name) && each.runtimePath[0]);
    const main = className ?? (file.isKotlin ? mainClassesOf(file)[0] : undefined) ?? (await mainClassIn(output, file));
    return { ...(await this.program(project, model, { ...place, set: set ?? place.set }, main)), mainSource: file };
  }

  async fromFolder(project: Project, folder: string, className: string | undefined): Promise<ProgramPlan | undefined> {
    const files = await (className ? this.sourcesOf(className, folder) : this.mainsIn(folder));
    const owned = await ownedAmong(files, this.config.buildTool);
    if (owned[0] && className) return this.fromFile(choose(owned, project, className), className);
    if (owned[0]) {
      const mains = owned.flatMap((each) => mainClassesOf(each.file).map((name) => ({ ...each, name })));
      const [main, ...others] = await namedByBuild(mains);
      if (!main || others[0]) throw severalMains(mains.map(({ name }) => name));
      const plan = await this.fromFile(main, main.file.isKotlin ? main.name : undefined);
      if (plan || !main.file.isKotlin) return plan;
      throw new UserError(
        `${main.file.path} has a main function, but the build does not compile it. Add its folder to the build's sources.`,
      );
    }
    if (!className) {
      const [application, ...others] = (await applicationsUnder(folder, this.config.buildTool)).filter(
        (each) => !each.framework.hasMain,
      );
      if (application && others.length > 0)
        throw severalModules('There are several applications', [application, ...others]);
      if (application) return this.goal(application.project, [application.framework.goal[application.project.tool]]);
    }
    return files.some(({ isJava }) => isJava) ? undefined : this.fromClasses(project, className);
  }

  async fromGoal(project: Project | undefined, folder: string): Promise<ProgramPlan> {
    const { goal, mainClass, buildTool } = this.config;
    const [test] = this.config.test;
    const className = test?.replace(/#.*/, '') ?? mainClass;
    const owned = className ? await ownedAmong(await this.sourcesOf(className, folder), buildTool) : [];
    const applications = owned[0] ? [] : await applicationsUnder(folder, buildTool);
    const started = applications.filter((each) => goal.includes(each.framework.goal[each.project.tool]));
    if (started.length > 1 && !started.some((each) => each.project.module === project?.module))
      throw severalModules(`Several modules can run ${goal.join(' ')}`, started);
    const chosen = owned[0] ? choose(owned, project, className).project : (started[0]?.project ?? project);
    if (!chosen)
      throw new UserError(
        `"${test ? 'test' : 'goal'}" needs a Maven or Gradle build, but ${folder} has no pom.xml or build.gradle. Set "cwd" or "projectName" to the project's folder.`,
      );
    const set = owned[0] && usualPlaceOf(owned[0].file.path)?.set;
    // Gradle's custom test sets are run by tasks of the same name.
    const task = chosen.tool === 'gradle' && set && set !== 'main' ? set : 'test';
    return this.goal(chosen, goal.length > 0 ? goal : [task]);
  }

  private async goal(project: Project, words: readonly string[]): Promise<ProgramPlan> {
    const builder = this.builder(project);
    const tests = await withoutKotlinPaths(this.config.test, [this.cwd, project.module]);
    const test = tests.map(forBuildTool).join() || undefined;
    const set = setRunBy(project, words) ?? (test ? 'test' : 'main');
    const model = await described(this.builder(await moduleRunBy(project, words)), set, this.planning);
    const [mainSource] = this.config.stopOnEntry ? await this.mainsIn(path.join(project.module, 'src', set)) : [];
    const build = { builder, model, set };
    return { entry: { kind: 'goal', words }, test, classPath: [], modulePath: [], build, mainSource };
  }

  /** A main class with no Java or Kotlin source: one in another language, a generated one, or a library's. */
  private async fromClasses(project: Project, className: string | undefined): Promise<ProgramPlan> {
    const set = this.wantsTests() ? 'test' : 'main';
    const model = await built(this.builder(project), set, this.planning);
    const places = placesIn(model).filter(
      ({ module, set: { name } }) => name === set && isInside(project.module, module.folder),
    );
    const inPlaces = places.map(async (place) => {
      const folders = place.set.runtimePath.filter((entry) => isInside(place.module.buildFolder, entry));
      if (className) return (await hasClass(folders, className)) ? [{ place, name: className }] : [];
      return (await mainClassesIn(folders)).map((name) => ({ place, name }));
    });
    const found = (await Promise.all(inPlaces)).flat();
    const [first] = found;
    if (first && found.length === 1) return this.program(project, model, first.place, first.name);
    const modules = found.map(({ place }) => ({ project: { ...project, module: place.module.folder } }));
    if (first && className) throw severalModules(`Several modules have ${className}`, modules);
    if (first) throw severalMains(found.map(({ name }) => name));
    const own = places.find(({ module }) => module === moduleAt(model, project.module));
    if (className && own) return this.program(project, model, own, className);
    throw new UserError(
      className
        ? `No module of ${project.module} has the main class ${className}. Correct "mainClass", or set "projectName" to a module that depends on it.`
        : `No class under ${project.module} has a main method. Set "mainClass", "goal" or "test".`,
    );
  }

  private async program(project: Project, model: Model, place: Place, className: string): Promise<ProgramPlan> {
    const { module, set } = place;
    const { classPaths, modulePaths, javaExec, settings } = this.config;
    const exists = async (entry: string): Promise<boolean> => (await isFile(entry)) || isFolder(entry);
    const runtimePath = await filterAsync(set.runtimePath, exists);
    const mayBeModular = modulePaths.some(isAutomatic) || !classPaths.some(isAutomatic);
    const modular = mayBeModular && set.name === 'main' ? await modularPaths(set.outputs, runtimePath) : undefined;
    // Gradle keeps a module's resources apart from its classes.
    const patches = modular?.classPath.filter((entry) => set.outputs.includes(entry)) ?? [];
    const resolve = (entries: readonly string[], automatic: readonly string[]): Promise<string[]> =>
      resolvePaths(entries.some(isAutomatic) ? entries : ['$Auto', ...entries], this.cwd, automatic);
    const [classPath, modulePath] = await Promise.all([
      resolve(classPaths, modular?.classPath.filter((entry) => !patches.includes(entry)) ?? runtimePath),
      resolve(modulePaths, modular?.modulePath ?? []),
    ]);
    const toolchain = !javaExec && !settings?.javaHome && module.javaHome;
    return {
      entry: { kind: 'class', className, module: modular?.module },
      classPath,
      modulePath,
      patches,
      vmArgs: await optionsOfBuild(model, module.run, module.folder, this.planning.say),
      env: module.run.env,
      build: { builder: this.builder(project), model, set: set.name },
      ...(toolchain ? { jdk: await findJdk({ javaHome: toolchain, cwd: this.cwd }) } : {}),
    };
  }

  /** One for each module that has the class. Most classes are in a file of their name, which saves reading the others. */
  private async sourcesOf(className: string, folder: string): Promise<SourceFile[]> {
    const { encoding } = this.config;
    const fileName = `${withoutPackage(className).replace(/(?<=.)\$.*/, '')}.java`;
    const paths = (await findFiles(folder, /\.java$/)).filter((file) => path.basename(file) === fileName);
    const named = await mapFiles(paths, (file) => SourceFile.read(file, encoding).catch(ifUnreadable));
    const declaring = (files: readonly (SourceFile | undefined)[]): SourceFile[] =>
      files.filter((file) => file !== undefined).filter((file) => sourceOfClass([file], className));
    if (declaring(named)[0]) return declaring(named);
    const inKotlin = (await kotlinProgramsIn(folder, encoding)).filter((file) =>
      mainClassesOf(file).includes(className),
    );
    return inKotlin[0] ? inKotlin : declaring(await sourcesIn([folder], encoding));
  }

  private async mainsIn(folder: string): Promise<SourceFile[]> {
    const { encoding } = this.config;
    const [inJava, inKotlin] = await Promise.all([sourcesIn([folder], encoding), kotlinProgramsIn(folder, encoding)]);
    return [...runnable(inJava), ...inKotlin];
  }

  private wantsTests(): boolean {
    return [...this.config.classPaths, ...this.config.modulePaths].includes('$Test');
  }

  private builder(project: Project): Builder {
    return { project, jdk: this.jdk, buildArgs: this.config.buildArgs };
  }
}

/** The files that a build compiles. Tests and generated code count only where there is nothing else. */
async function ownedAmong(files: readonly SourceFile[], choice: ToolChoice): Promise<Owned[]> {
  const projects = await mapFiles(files, (file) => projectOf(file.path, choice));
  const owned = files.flatMap((file, at) => (projects[at] ? [{ file, project: projects[at] }] : []));
  const inMain = owned.filter(({ file }) => usualPlaceOf(file.path)?.set === 'main');
  return inMain.length > 0 ? inMain : owned;
}

/** Of several main classes, those that their build files name, as `application` and Spring Boot's plugin do. */
async function namedByBuild(mains: readonly Main[]): Promise<readonly Main[]> {
  const named = await filterAsync(mains[1] ? mains : [], async ({ name: own, project }) =>
    [
      ...(await buildTextOf(project)).matchAll(/(?:mainClass(?:Name|\.set)?|start-class)\W+([\p{ID_Continue}$.]+)/gu),
    ].some(([, name]) => name === own),
  );
  return named.length === 1 ? named : mains;
}

function choose(owned: readonly Owned[], asked: Project | undefined, className: string | undefined): Owned {
  const [only, second] = owned;
  if (only && !second) return only;
  const own = owned.find(({ project }) => project.module === asked?.module);
  if (!own) throw severalModules(`Several modules have ${className}`, owned);
  return own;
}

function severalMains(names: readonly string[]): UserError {
  const choices = [...new Set(names)].slice(0, MAX_CHOICES).join(', ');
  return new UserError(`Several classes have a main method. Set "mainClass" to one of them: ${choices}.`);
}

function severalModules(problem: string, among: readonly { project: Project }[]): UserError {
  const names = among.slice(0, MAX_CHOICES).map(({ project }) => path.basename(project.module));
  return new UserError(`${problem}. Set "projectName" to one of them: ${names.join(', ')}.`);
}

async function mainClassesIn(folders: readonly string[]): Promise<string[]> {
  const classes = await mapFiles(await classFilesIn(folders), async (file) => parseClassFile(await readFile(file)));
  return classes.filter(({ methods }) => methods.some(isMainMethod)).map(({ name }) => name);
}
