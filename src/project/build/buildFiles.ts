// Where the Maven or Gradle build around a folder is. This runs at every launch, so it reads as little as it can.
import path from 'node:path';
import { filterAsync } from '../../util/async';
import { UserError } from '../../util/errors';
import { findFiles, firstFile, ifUnreadable, readText } from '../../util/files';

export interface Project {
  readonly tool: 'maven' | 'gradle';
  /** The folder in which the build tool is started. */
  readonly root: string;
  /** The folder of the module that was asked for. It is `root` in a build with one module. */
  readonly module: string;
  /** Such as `:app`, for a Gradle subproject that lies under other settings than the root's. */
  readonly gradlePath?: string;
}

/** The attribute `buildTool`. */
export type ToolChoice = Project['tool'] | 'none' | undefined;

const GRADLE_SETTINGS = ['settings.gradle', 'settings.gradle.kts'];
const BUILD_FILES = { maven: ['pom.xml'], gradle: ['build.gradle', 'build.gradle.kts', ...GRADLE_SETTINGS] };
const USUAL_ROOT = /^(.*)[\\/]src[\\/]([^\\/]+)[\\/](?:java|kotlin|groovy|scala)(?:[\\/]|$)/;

/** `folder` first, then its parents. */
export function ancestorsOf(folder: string, paths = path): string[] {
  const parent = paths.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent, paths)];
}

/** The module and the source set that a path belongs to by convention, as in `MODULE/src/SET/java`. */
export function usualPlaceOf(file: string): { module: string; set: string } | undefined {
  const [, module, set] = USUAL_ROOT.exec(file) ?? [];
  return module === undefined || set === undefined ? undefined : { module, set };
}

/** The build whose file is in this very folder. */
export async function projectIn(module: string, choice?: ToolChoice): Promise<Project | undefined> {
  const isOf = async (tool: Project['tool']): Promise<boolean> =>
    (choice ?? tool) === tool && has(module, BUILD_FILES[tool]);
  const [isMaven, isGradle] = await Promise.all([isOf('maven'), isOf('gradle')]);
  const prefersGradle = isGradle && (!isMaven || ((await has(module, ['gradlew'])) && !(await has(module, ['mvnw']))));
  if (prefersGradle) return gradleProjectOf(module);
  return isMaven ? { tool: 'maven', module, root: await mavenRootOf(module) } : undefined;
}

/** The nearest build in or above `folder`. */
export async function projectAround(folder: string, choice?: ToolChoice): Promise<Project | undefined> {
  const names = choice === 'none' ? [] : choice ? BUILD_FILES[choice] : [...BUILD_FILES.maven, ...BUILD_FILES.gradle];
  const [nearest] = await filterAsync(ancestorsOf(folder), (each) => has(each, names));
  return nearest === undefined ? undefined : projectIn(nearest, choice);
}

/** The build that may compile a file. Undefined if its build files leave no doubt that it does not. */
export async function projectOf(file: string, choice?: ToolChoice): Promise<Project | undefined> {
  const project = await projectAround(path.dirname(file), choice);
  if (!project) return undefined;
  const module = usualPlaceOf(file)?.module;
  if (module === project.module) return project;
  const rootText = await buildTextOf({ ...project, module: project.root });
  // A Gradle module needs no build file of its own.
  if (module && project.tool === 'gradle' && new RegExp(`[:'"]${nameAsPattern(module)}['"]`).test(rootText))
    return inModule(project, module);
  const relative = path.relative(project.module, file);
  const isGenerated = /^(target|build)[\\/]generated/.test(relative);
  return isGenerated || mayMoveSourcesTo(relative, rootText + (await buildTextOf(project))) ? project : undefined;
}

/** Whether a build file names source folders of its own, and could mean the one that this path begins with. */
function mayMoveSourcesTo(relative: string, text: string): boolean {
  const [top = ''] = relative.split(path.sep);
  const namesModuleItself = /(sourceDirectory>|srcDirs?\W+)(\.|\$\{(project\.)?basedir})\/?[<'"]/i.test(text);
  return namesModuleItself || (/sourceDir|add-(test-)?source|srcDir/i.test(text) && text.includes(top));
}

/** The build tool is neither installed nor brought along. */
export class ToolMissing extends UserError {}

/** The build that a folder is the home of, or a source folder of. One that merely lies under a build has none. */
export async function projectAt(folder: string, choice?: ToolChoice): Promise<Project | undefined> {
  if (usualPlaceOf(folder)) return projectOf(path.join(folder, 'Any.java'), choice);
  const project = await projectOf(path.join(folder, 'src', 'main', 'java', 'Any.java'), choice);
  return project?.module === path.resolve(folder) ? project : undefined;
}

/** The module that has this name in its build file, or as the name of its folder. */
export async function projectNamed(name: string, folder: string, choice?: ToolChoice): Promise<Project | undefined> {
  const isNamed = async (project: Project): Promise<boolean> =>
    [path.basename(project.module), await nameOf(project)].includes(name.replace(/^.*:/, ''));
  return (await filterAsync(await projectsUnder(folder, choice), isNamed))[0];
}

/** The builds and modules under `folder`, nearest first. */
export async function projectsUnder(folder: string, choice?: ToolChoice): Promise<Project[]> {
  const files = await findFiles(folder, /^(pom\.xml|build\.gradle(\.kts)?)$/);
  const isCopy = (file: string): boolean => /(^|[\\/])(target|build|src)[\\/]/.test(path.relative(folder, file));
  const folders = new Set(files.filter((file) => !isCopy(file)).map((file) => path.dirname(file)));
  return (await Promise.all([...folders].map((each) => projectIn(each, choice)))).filter(
    (project) => project !== undefined,
  );
}

/** A Maven module's artifactId, or the name of a Gradle project. */
export async function nameOf(project: Project): Promise<string> {
  const text = await buildTextOf(project);
  const name =
    project.tool === 'maven'
      ? /<artifactId>\s*([^<\s]+)/.exec(text.replace(/<(parent|dependencies|build)>[^]*?<\/\1>/g, ''))
      : /rootProject\.name\s*=\s*['"]([^'"]+)/.exec(text);
  return name?.[1] ?? path.basename(project.module);
}

/** What the module's own build files say, without comments. The build tool is the one to complain about them. */
export async function buildTextOf({ tool, module }: Pick<Project, 'tool' | 'module'>): Promise<string> {
  const files = await Promise.all(
    BUILD_FILES[tool].map((name) => readText(path.join(module, name)).catch(ifUnreadable)),
  );
  return files
    .map((file) => file?.text ?? '')
    .join('\n')
    .replace(tool === 'maven' ? /<!--[^]*?-->/g : /^\s*\/\/.*/gm, '');
}

async function has(folder: string, names: readonly string[]): Promise<boolean> {
  return (await firstFile(names.map((name) => path.join(folder, name)))) !== undefined;
}

function nameAsPattern(folder: string): string {
  return path.basename(folder).replace(/[^\p{L}\d]/gu, '.');
}

/** Another module of the same build. */
export function inModule(project: Project, module: string): Project {
  return { ...project, module, ...(project.gradlePath && { gradlePath: gradlePathOf(project.root, module) }) };
}

/** The root is at the nearest settings, unless some further up include the module as a subproject. */
async function gradleProjectOf(module: string): Promise<Project> {
  const [nearest = module, ...above] = await filterAsync(ancestorsOf(module), (folder) => has(folder, GRADLE_SETTINGS));
  const includesIt = async (root: string): Promise<boolean> =>
    [...(await buildTextOf({ tool: 'gradle', module: root })).matchAll(/\binclude\b[\s(]*((?:['"][^'"]+['"][\s,]*)+)/g)]
      .flatMap(([, names = '']) => names.split(/['"\s,]+/))
      .some((name) => `:${name.replace(/^:/, '')}` === gradlePathOf(root, module));
  const [root] = await filterAsync(above, includesIt);
  if (root === undefined) return { tool: 'gradle', module, root: nearest };
  return { tool: 'gradle', module, root, gradlePath: gradlePathOf(root, module) };
}

function gradlePathOf(root: string, module: string): string {
  return `:${path.relative(root, module).replaceAll(path.sep, ':')}`;
}

/** The folders of the modules that a pom.xml lists. */
export async function modulesListedIn(folder: string): Promise<string[]> {
  return [...(await buildTextOf({ tool: 'maven', module: folder })).matchAll(/<(?:module|subproject)>([^<]+)</g)].map(
    ([, name = '']) => path.resolve(folder, name.trim().replace(/[\\/]pom\.xml$/, '')),
  );
}

/** The outermost pom.xml that lists the module, directly or through others. Only it can build the module's siblings. */
async function mavenRootOf(module: string): Promise<string> {
  const listsIt = async (folder: string): Promise<boolean> =>
    (await modulesListedIn(folder)).some((listed) => path.relative(listed, module) === '');
  const [aggregator] = await filterAsync(ancestorsOf(module).slice(1), listsIt);
  return aggregator === undefined ? module : mavenRootOf(aggregator);
}
