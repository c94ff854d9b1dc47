// How to run tests without the build tool, in the way that it would.
import path from 'node:path';
import type { LaunchConfig } from '../../config/attributes';
import { packageOf } from '../../java/descriptors';
import { jvmFile } from '../../java/jvmFiles';
import { filterAsync } from '../../util/async';
import { UserError } from '../../util/errors';
import { isFile, isFolder, mapFiles } from '../../util/files';
import type { Project } from '../build/buildFiles';
import { built, type ProjectBuild } from '../build/builds';
import { matcherFor } from '../build/fileFilter';
import { placeOf, placesIn, type Place, type TestTask } from '../build/model';
import { TOOLS } from '../build/toolRun';
import { findJdk, type Jdk } from '../jdk';
import { optionsOfBuild } from '../launch/buildOptions';
import type { Planning, ProgramPlan } from '../launch/launchPlan';
import { modularPaths } from '../launch/modulePath';
import { isAutomatic, resolvePaths } from '../searchPaths';
import { asCompiled, internalSuffixOf, withoutKotlinPaths } from './kotlinTests';
import { forBuildTool, selectorsIn, type Selector } from './selectors';
import { classNamesOf, requireMethod, selectedBy, type Selected } from './testClasses';
import { homesOf, type TestHome } from './testSources';

const RUNNER = 'jvmdebug.tests.Main';
/** One class is mostly over before the optimizing compiler pays off. Options that follow can turn it on again. */
const QUICK_START = ['-XX:TieredStopAtLevel=1'];

interface Asked extends LaunchConfig {
  readonly folder: string;
  /** The build of that folder, if it has one. */
  readonly project: Project | undefined;
  readonly jdk: Jdk;
}

/** One plan for each JVM that is needed. Undefined leaves the tests, or the complaint that there is no build, to a goal. */
export async function planTests(
  asked: Asked,
  planning: Planning,
): Promise<[ProgramPlan, ...ProgramPlan[]] | undefined> {
  const { folder, project, buildTool } = asked;
  const selectors = selectorsIn(await withoutKotlinPaths(asked.test, [asked.cwd ?? folder, folder]));
  if (!selectors) return undefined;
  const found = await homesOf(selectors, folder, buildTool);
  if (found.length === 0 && !project) return undefined;
  // A test may be generated.
  const homeless = selectors.filter((selector) => !found.some((home) => home.selectors.includes(selector)));
  const homes =
    homeless[0] && project ? withHome(found, { project, set: 'test', files: [], selectors: homeless }) : found;

  const plans: ProgramPlan[] = [];
  const matched = new Set<Selector>();
  for (const home of homes) {
    const { build, places } = await buildOf(home, asked, planning);
    for (const place of places) {
      const classNames = await classNamesOf(place.set);
      const lists = home.selectors.map((selector) => selectedBy(selector, classNames));
      if (homes.length === 1) for (const list of lists) await requireMethod(list, place.set.runtimePath);
      home.selectors.forEach((selector, at) => lists[at]?.[0] && matched.add(selector));
      const isPacked = home.files.some(({ code }) => /@Quarkus(Main)?IntegrationTest\b/.test(code));
      for (const [task, selected] of byTask(place, lists.flat())) {
        const beyond =
          task?.beyond ?? (isPacked && task?.goal !== 'test' ? 'they run the packaged application' : undefined);
        if (task && !beyond) plans.push(await directPlan(build, place, task, selected, classNames, asked, planning));
        else plans.push(planThroughBuild(build, task, selected, beyond, planning));
      }
    }
  }
  // A class that the build leaves out has a source, and must not keep the others from running.
  const missed = [...homeless, ...(plans[0] ? [] : selectors)].find((selector) => !matched.has(selector));
  for (const { text } of missed ? [] : selectors.filter((selector) => !matched.has(selector)))
    planning.say(`"${text}" is left out, since the build does not compile it.`);
  const [first, ...others] = plans;
  if (first && !missed) return [first, ...others];
  throw new UserError(
    `No test matches "${missed?.text}": there is no such test class under ${folder}. Correct "test", or set "projectRoot".`,
  );
}

function withHome(homes: readonly TestHome[], more: TestHome): TestHome[] {
  const same = homes.find(({ project, set }) => project.module === more.project.module && set === more.set);
  return same
    ? homes.map((home) => (home === same ? { ...home, selectors: [...home.selectors, ...more.selectors] } : home))
    : [...homes, more];
}

async function buildOf(
  home: TestHome,
  asked: Asked,
  planning: Planning,
): Promise<{ build: ProjectBuild; places: Place[] }> {
  const { project, set, files } = home;
  const env = Object.fromEntries(
    Object.entries(asked.env).filter((pair): pair is [string, string] => pair[1] !== null),
  );
  const builder = { project, jdk: asked.jdk, buildArgs: asked.buildArgs, env };
  const model = await built(builder, set, planning);
  const place = files[0] && placeOf(model, files[0].path);
  // A Gradle suite need not have the name of its folder.
  if (place && place.set.runtimePath.length === 0 && place.set.name !== set)
    return buildOf({ ...home, set: place.set.name }, asked, planning);
  const isRun = ({ set: { name, runtimePath } }: Place): boolean => name !== 'main' && runtimePath.length > 0;
  return { build: { builder, model, set }, places: (place ? [place] : placesIn(model)).filter(isRun) };
}

/** Failsafe has classes of its own, and other options. */
function byTask({ module, set }: Place, selected: readonly Selected[]): Map<TestTask | undefined, Selected[]> {
  const tasks = module.tests.filter((task) => task.set === set.name);
  const takers = tasks.map(({ includes }) =>
    matcherFor({ includes: includes.map((each) => each.replace(/\.(java|class)$/, '')), excludes: [] }),
  );
  const groups = new Map<TestTask | undefined, Selected[]>();
  for (const each of selected) {
    const task = tasks.find((_, at) => takers[at]?.(each.className.replace(/\$.*/, '').replaceAll('.', '/')));
    (groups.get(task) ?? groups.set(task, []).get(task))?.push(each);
  }
  return new Map([...groups].sort(([a], [b]) => +(a?.goal === 'verify') - +(b?.goal === 'verify')));
}

function planThroughBuild(
  build: ProjectBuild,
  task: TestTask | undefined,
  selected: readonly Selected[],
  beyond: string | undefined,
  { say }: Planning,
): ProgramPlan {
  const { name } = TOOLS[build.builder.project.tool];
  const whole = selected.some(({ invocation }) => invocation.length > 0) ? ' It runs all invocations of a test.' : '';
  say(`${name} runs the tests, since ${beyond ?? 'it does not tell how to'}.${whole}`);
  const tests = new Set(
    selected.map(({ className, method }) => forBuildTool(method ? `${className}#\`${method}\`` : className)),
  );
  const entry = { kind: 'goal', words: [task?.goal ?? build.set] } as const;
  return { entry, test: [...tests].join(), classPath: [], modulePath: [], build };
}

async function directPlan(
  build: ProjectBuild,
  place: Place,
  task: TestTask,
  selected: readonly Selected[],
  classNames: readonly string[],
  { classPaths, javaExec, settings, cwd = '.' }: Asked,
  { say }: Planning,
): Promise<ProgramPlan> {
  const exists = async (entry: string): Promise<boolean> => (await isFile(entry)) || isFolder(entry);
  const ofBuild = await filterAsync([...new Set([...place.set.runtimePath, ...task.classPath])], exists);
  const all = await resolvePaths(
    classPaths.some(isAutomatic) ? classPaths : ['$Auto', ...classPaths],
    path.resolve(cwd),
    ofBuild,
  );
  const modular = task.usesModules ? await inMainModule(place, all, classNames) : undefined;
  const folder = task.cwd && (await isFolder(task.cwd)) ? task.cwd : place.module.folder;
  const isShort = new Set(selected.map(({ className }) => className.replace(/\$.*/, ''))).size === 1;
  const javaHome = !javaExec && !settings?.javaHome && (task.javaHome ?? place.module.javaHome);
  return {
    entry: { kind: 'class', className: RUNNER },
    classPath: [...(modular?.classPath ?? all), jvmFile('test-runner.jar')],
    modulePath: modular?.modulePath ?? [],
    vmArgs: [
      ...(isShort ? QUICK_START : []),
      ...(await optionsOfBuild(build.model, task, folder, say)),
      ...(modular?.vmArgs ?? []),
    ],
    env: task.env,
    cwd: folder,
    jdk: javaHome ? await findJdk({ javaHome, cwd }) : undefined,
    tests: {
      selected: await mapFiles(selected, (each) => asCompiled(each, place.set)),
      includeTags: task.includeTags,
      excludeTags: task.excludeTags,
      internalSuffix: internalSuffixOf(place.set),
    },
    build,
  };
}

/** Surefire makes the tests part of the module that they test, and opens their packages to the test framework. */
async function inMainModule(
  { module, set }: Place,
  entries: readonly string[],
  classNames: readonly string[],
): Promise<Pick<ProgramPlan, 'classPath' | 'modulePath' | 'vmArgs'> | undefined> {
  const main = module.sets.find(({ name }) => name === 'main');
  const modular = await modularPaths(
    main?.outputs ?? [],
    entries.filter((entry) => !set.outputs.includes(entry)),
  );
  if (!modular) return undefined;
  const packages = [...new Set(classNames.map(packageOf))].filter(Boolean);
  return {
    ...modular,
    vmArgs: [
      `--patch-module=${modular.module}=${set.outputs.join(path.delimiter)}`,
      `--add-reads=${modular.module}=ALL-UNNAMED`,
      '--add-modules=ALL-MODULE-PATH,ALL-DEFAULT',
      ...packages.map((name) => `--add-opens=${modular.module}/${name}=ALL-UNNAMED`),
    ],
  };
}
