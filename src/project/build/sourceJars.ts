import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { UserError } from '../../util/errors';
import { inScratchFolder } from '../../util/scratch';
import { findJdk } from '../jdk';
import { projectAround, projectsUnder } from './buildFiles';
import { parseReport } from './model';
import { runTask } from './toolRun';

const EMPTY_POM =
  '<project><modelVersion>4.0.0</modelVersion><groupId>jvm-debug</groupId><artifactId>sources</artifactId><version>0</version><packaging>pom</packaging></project>';

/**
 * Fetches -sources.jar files into the cache of the build around `cwd`, from its repositories, in one run of its tool.
 * Where there is no build, Maven does it. If some cannot be had, it fetches the rest before it throws.
 */
export async function downloadSources(
  coordinates: readonly { group: string; artifact: string; version: string }[],
  cwd: string,
  signal: AbortSignal,
): Promise<void> {
  if (coordinates.length === 0) return;
  const wanted = coordinates.map(({ group, artifact, version }) => `${group}:${artifact}:${version}`);
  // They come from the jars of the debugged program.
  const odd = wanted.find((each) => !/^\w[\w.-]*:\w[\w.-]*:\w[\w.+-]*$/.test(each));
  if (odd) throw new UserError(`${JSON.stringify(odd)} is not the name of a library in a Maven repository.`);
  return inScratchFolder('sources', async (scratch) => {
    await writeFile(path.join(scratch, 'pom.xml'), EMPTY_POM);
    const found = (await projectAround(cwd)) ?? (await projectsUnder(cwd))[0];
    const project = found ?? { tool: 'maven', root: scratch, module: scratch };
    const builder = { project, jdk: await findJdk({ cwd }), buildArgs: [] };
    const values = parseReport((await runTask(builder, { kind: 'sources', coordinates: wanted }, { signal })).join(''));
    const missing = wanted.filter((each) => !values('fetched').includes(each));
    if (missing.length > 0)
      throw new UserError(
        `The sources of ${missing.join(', ')} could not be downloaded. ${values(`failure ${missing[0]}`)[0] ?? ''}`,
      );
  });
}
