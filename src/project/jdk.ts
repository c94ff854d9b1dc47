import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { messageOf, UserError } from '../util/errors';
import { firstFile, textAt } from '../util/files';
import { runTool } from '../util/processes';

export interface Jdk {
  readonly java: string;
  readonly home: string;
  /** The feature release, such as 8 or 21. */
  readonly version: number;
  /** With its update, such as 1.8.0_452 or 21.0.4. */
  readonly release: string;
}

export interface JdkHints {
  readonly javaExec?: string;
  readonly javaHome?: string;
  readonly cwd: string;
}

export function executable(name: string): string {
  return process.platform === 'win32' ? `${name}.exe` : name;
}

/** The places where a shell would look for a program. */
export function onPath(name: string, env = process.env): string[] {
  return (env.PATH ?? '')
    .split(path.delimiter)
    .filter(Boolean)
    .map((folder) => path.join(folder, name));
}

/** Undefined in a runtime that has no development tools. */
export function toolOf(jdk: Jdk, name: string): Promise<string | undefined> {
  // In Java 8, the launcher on the PATH may be the one in the JDK's jre folder.
  const candidates = [jdk.home, ...(path.basename(jdk.home) === 'jre' ? [path.dirname(jdk.home)] : [])];
  return firstFile(candidates.map((home) => path.join(home, 'bin', executable(name))));
}

export async function findJdk({ javaExec, javaHome, cwd }: JdkHints, env = process.env): Promise<Jdk> {
  const inHome = (home: string): string[] =>
    ['.', 'Contents/Home'].map((inner) => path.resolve(cwd, home, inner, 'bin', executable('java')));

  if (javaExec) {
    const names = [javaExec, executable(javaExec)];
    const java = await firstFile([
      ...names.flatMap((name) => (/[\\/]/.test(name) ? [path.resolve(cwd, name)] : onPath(name, env))),
      ...inHome(javaExec),
    ]);
    if (!java)
      throw new UserError(
        `"javaExec" is ${javaExec}, but there is no such file. Point it at the bin/java of a JDK, or remove it.`,
      );
    return describe(java);
  }
  if (javaHome) {
    const java = await firstFile(inHome(javaHome));
    if (!java)
      throw new UserError(
        `The setting jvmDebug.javaHome is ${javaHome}, but that folder has no bin/java. Point it at a JDK, or clear it.`,
      );
    return describe(java);
  }
  const java =
    (await firstFile([...(env.JAVA_HOME ? inHome(env.JAVA_HOME) : []), ...onPath(executable('java'), env)])) ??
    (await newestInstalled());
  if (!java)
    throw new UserError(
      'No JDK was found. Install one, then set JAVA_HOME, the setting jvmDebug.javaHome, or "javaExec" in the configuration.',
    );
  return describe(java);
}

async function newestInstalled(): Promise<string | undefined> {
  const { findRuntimes } = await import('jdk-utils');
  const runtimes = await findRuntimes({ checkJavac: true, withVersion: true });
  const rank = ({ hasJavac, version }: (typeof runtimes)[number]): number =>
    (hasJavac ? 1000 : 0) + (version?.major ?? 0);
  const [best] = runtimes.sort((a, b) => rank(b) - rank(a));
  return best && path.join(best.homedir, 'bin', executable('java'));
}

async function describe(java: string): Promise<Jdk> {
  const home = path.dirname(path.dirname(await realpath(java)));
  const file = path.join(home, path.basename(home) === 'jre' ? '..' : '.', 'release');
  const said =
    /^JAVA_VERSION="\d.*/m.exec(await textAt(file))?.[0] ??
    // A shim of a version manager, macOS's /usr/bin/java, or a package without the file: only the JVM knows.
    (await runTool(java, ['-XshowSettings:properties', '-version']).then(({ output }) => output, messageOf));
  const [, release, version] = /(?:^JAVA_VERSION="|\bjava\.version = )((?:1\.)?(\d+)[^\s"-]*)/.exec(said) ?? [];
  if (!release)
    throw new UserError(
      `${java} does not run as a Java launcher. Set "javaExec" to the bin/java of a JDK. It said: ${said.trim().slice(0, 300) || 'nothing'}`,
    );
  return { java, home: /java\.home = (.*)/.exec(said)?.[1]?.trim() ?? home, version: Number(version), release };
}
