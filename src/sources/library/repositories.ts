// The local caches of Maven and Gradle.
import { homedir } from 'node:os';
import path from 'node:path';
import { firstFile, isFolder, isInside, namesIn, textAt } from '../../util/files';

export interface Coordinates {
  readonly group: string;
  readonly artifact: string;
  readonly version: string;
}

const MAX_GROUP_DEPTH = 7;

export class Repositories {
  private constructor(
    private readonly maven: readonly string[],
    private readonly gradle: string,
  ) {}

  static async find(env = process.env): Promise<Repositories> {
    const settings = await textAt(path.join(homedir(), '.m2', 'settings.xml'));
    const moved = [
      /-Dmaven\.repo\.local=(\S+)/.exec(`${env.MAVEN_ARGS} ${env.MAVEN_OPTS}`)?.[1],
      /<localRepository>([^<]+)</
        .exec(settings.replace(/<!--[^]*?-->/g, ''))?.[1]
        ?.trim()
        .replace('${user.home}', homedir()),
    ];
    return new Repositories(
      [...moved.filter((folder) => folder !== undefined), path.join(homedir(), '.m2', 'repository')],
      path.join(env.GRADLE_USER_HOME ?? path.join(homedir(), '.gradle'), 'caches', 'modules-2', 'files-2.1'),
    );
  }

  holds(file: string): boolean {
    return [...this.maven, this.gradle].some((root) => isInside(root, file));
  }

  /** `jar` may be a path on another machine or inside another jar. `packageName` is a hint at the group. */
  async coordinatesOf(jar: string, packageName: string): Promise<Coordinates | undefined> {
    const steps = jar.split(/[\\/]/).filter((step) => !/^\.*$/.test(step));
    const name = steps.at(-1)?.replace(/\.jar$/, '') ?? '';
    const inGradle = steps.lastIndexOf('files-2.1');
    if (inGradle >= 0 && steps.length === inGradle + 6) {
      const [group = '', artifact = '', version = ''] = steps.slice(inGradle + 1);
      return { group, artifact, version };
    }
    const root = this.maven.find((each) => path.isAbsolute(jar) && isInside(each, jar));
    const [artifact = '', version = ''] = steps.slice(-3);
    if (root && name.startsWith(`${artifact}-`))
      return { group: path.relative(root, jar).split(path.sep).slice(0, -3).join('.'), artifact, version };
    return this.search(name, packageName);
  }

  async sourcesJarOf({ group, artifact, version }: Coordinates): Promise<string | undefined> {
    const name = `${artifact}-${version}-sources.jar`;
    const inGradle = path.join(this.gradle, group, artifact, version);
    const candidates = [
      ...this.maven.map((root) => path.join(root, ...group.split('.'), artifact, version, name)),
      ...(await namesIn(inGradle)).map((hash) => path.join(inGradle, hash, name)),
    ];
    return firstFile(candidates);
  }

  /** Only the jar's name is known, which is `artifact-version`, or `group.artifact-version` in a Quarkus application. */
  private async search(name: string, packageName: string): Promise<Coordinates | undefined> {
    const splits = [...name.matchAll(/-(?=\d)/g)].map(({ index }) => [name.slice(0, index), name.slice(index + 1)]);
    const within = async (folder: string, group: string): Promise<Coordinates | undefined> => {
      for (const [whole = '', version = ''] of splits) {
        const artifact = whole.startsWith(`${group}.`) ? whole.slice(group.length + 1) : whole;
        if (artifact !== '..' && (await isFolder(path.join(folder, artifact, version))))
          return { group, artifact, version };
      }
      return undefined;
    };
    const firstOf = async (groups: (readonly [string, string])[]): Promise<Coordinates | undefined> =>
      (await Promise.all(groups.map(([folder, group]) => within(folder, group)))).find(Boolean);
    const inMaven = (group: string): (readonly [string, string])[] =>
      this.maven.map((root) => [path.join(root, ...group.split('.')), group]);
    if (splits.length === 0) return undefined;

    const steps = packageName.split('.');
    let found = await firstOf([
      ...steps.flatMap((_, at) => inMaven(steps.slice(0, steps.length - at).join('.'))),
      ...(await namesIn(this.gradle)).map((group) => [path.join(this.gradle, group), group] as const),
    ]);
    for (let level = inMaven(''), depth = 0; !found && level.length > 0 && depth < MAX_GROUP_DEPTH; depth++) {
      const below = level.map(async ([folder, group]) =>
        (await namesIn(folder))
          .filter((step) => !/^\d|\./.test(step))
          .map((step) => [path.join(folder, step), group ? `${group}.${step}` : step] as const),
      );
      level = (await Promise.all(below)).flat();
      found = await firstOf(level);
    }
    return found;
  }
}
