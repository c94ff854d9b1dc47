// What a JVM of the terminal is called, and where its sources are.
import path from 'node:path';
import { escapeUnprintable } from '../../java/literals';
import { nameOf, projectAround, projectAt } from '../../project/build/buildFiles';
import { isInside } from '../../util/files';
import { mainIn } from '../local/commandLines';

const TEST_FORK = /surefirebooter[^\\/]*\.jar$|^org\.apache\.maven\.surefire\.booter\.|\.GradleWorkerMain$/;
/** Main classes and jars that are the same for every application of their kind. */
const LAUNCHER = /^org\.springframework\.boot\.loader\.|^io\.quarkus\.bootstrap\.|(^|[\\/])quarkus-run\.jar$/;
const SOURCE_LAUNCH = /^\S*com\.sun\.tools\.javac\.launcher\.\w+ (.*?\.java)(?= |$)/;

export interface Program {
  /** The main class or jar, and its arguments. */
  readonly command: string;
  /** Empty without -jar. */
  readonly jar: string;
  readonly cwd: string;
  readonly java: string;
}

interface Description {
  readonly name: string;
  /** For an attach configuration. */
  readonly attributes: object;
}

export async function describe(
  { command, jar, cwd, java }: Program,
  editorFolder: string | undefined,
): Promise<Description> {
  // A jar is often run from target/, and a Gradle module needs no build file of its own.
  const project = (await projectAt(cwd)) ?? (await projectAround(cwd));
  const projectRoot = project?.module ?? cwd;
  const sourcePaths = editorFolder && !isInside(projectRoot, editorFolder) ? [editorFolder] : [];
  const module = project ? await nameOf(project) : path.basename(cwd);
  return {
    name: escapeUnprintable(nameFor(jar || (SOURCE_LAUNCH.exec(command)?.[1] ?? mainIn(command)), module)),
    attributes: { cwd, projectRoot, sourcePaths, javaExec: java },
  };
}

function nameFor(main: string, module: string): string {
  if (TEST_FORK.test(main)) return `Tests of ${module}`;
  if (LAUNCHER.test(main)) return module;
  // A path loses its folders, and a class its module.
  return main.replace(/^.*[\\/]/, '') || 'JVM';
}
