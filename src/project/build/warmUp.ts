import { SourceFile } from '../../sources/sourceFile';
import { UserError } from '../../util/errors';
import { expecting, isSystemError } from '../../util/failures';
import { findFiles, mapFiles } from '../../util/files';
import { warmUp } from '../compiler/compilation';
import type { Jdk } from '../jdk';
import { warmUpKotlinc } from '../kotlin/kotlinc';
import { kotlinFilesOf, withInseparable } from '../kotlin/partOfModule';
import type { LaunchPlan } from '../launch/launchPlan';
import { setupOf } from './javacSetup';
import { placesIn, type KotlinTask, type Place } from './model';

/** Enough to take javac through its usual paths. */
const FILES = 8;
/** An edit that comes meanwhile has to wait for these. */
const KOTLIN_FILES = 3;

/** The first edit would otherwise wait for a JVM to start, and for javac and Lombok to load. */
export async function warmUpFor({ build, classPath, modulePath }: LaunchPlan): Promise<void> {
  const isRun = (folder: string | undefined): boolean =>
    [...classPath, ...modulePath].some((entry) => entry === folder);
  const own = placesIn(build?.model ?? []).filter(
    ({ module, set }) =>
      module.folder === build?.builder.project.module && [set.classes, set.kotlin?.classes].some(isRun),
  );
  for (const place of own) {
    const [root] = place.set.sourceRoots;
    const sources = root ? (await findFiles(root, /\.java$/)).slice(0, FILES) : [];
    // What is wrong with the compiler is said when it is needed.
    if (build && sources[0])
      await setupOf(place, build.builder.jdk)
        .then((setup) => warmUp(setup, sources))
        .catch(expecting(UserError));
    if (build && place.set.kotlin && !place.set.kotlin.beyond)
      await warmUpKotlin(place, place.set.kotlin, build.builder.jdk).catch(expecting(UserError, isSystemError));
  }
}

async function warmUpKotlin(place: Place, task: KotlinTask, jdk: Jdk): Promise<void> {
  const paths = (await kotlinFilesOf(place)).slice(0, KOTLIN_FILES);
  const files = await withInseparable(place, await mapFiles(paths, (file) => SourceFile.read(file)));
  const sources = files.map((file) => file.path);
  if (sources[0]) await warmUpKotlinc({ place, task, jdk, newer: [] }, sources);
}
