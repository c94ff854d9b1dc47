// What hot code replace compiles with, for each way in which a program was started.
import path from 'node:path';
import type { AttachConfig, CommonConfig, LaunchConfig } from '../../config/attributes';
import type { Toolchain } from '../../debug/redefinition/editCompiler';
import { projectAround, projectOf, ToolMissing } from '../../project/build/buildFiles';
import type { ProjectBuild } from '../../project/build/builds';
import { placeOf } from '../../project/build/model';
import { placeFinder } from '../../project/build/sourcePlaces';
import { compilerOptions } from '../../project/javac';
import { findJdk, toolOf, type Jdk } from '../../project/jdk';
import type { LaunchPlan } from '../../project/launch/launchPlan';
import type { Launched } from '../../target/launch';
import { filterAsync, lazy } from '../../util/async';
import { isFolder, mapFiles } from '../../util/files';
import type { Vm } from '../../vm/vm';
import type { Client } from '../client';
import type { SessionState } from '../state';
import { attachedClassPath } from './attachedClassPath';

export function launchedToolchain(
  config: LaunchConfig,
  plan: LaunchPlan,
  vm: Vm,
  { overlay, pin }: Launched,
  client: Client,
): Toolchain {
  const { entry, build } = plan;
  const jdk = (): Promise<Jdk> => Promise.resolve(plan.jdk);
  const given = [...plan.modulePath, ...plan.classPath, ...(entry.kind === 'jar' ? [entry.file] : [])];
  // A class path that the user has spelled out is the one to compile against.
  const asking =
    entry.kind === 'jar' ? placeFinder(jdk, config.buildArgs, (note) => client.say(note), config.buildTool) : undefined;
  return {
    jdk,
    paths: () => (entry.kind === 'goal' ? vm.classPathEntries() : Promise.resolve(given)),
    options: compilerOptions(config.vmArgs, plan.jdk),
    overlay,
    placeOf: build ? (file) => Promise.resolve(placeOf(build.model, file)) : asking,
    pin,
    rebuild: build ? (_file, _set, signal) => rebuild(build, signal, client) : rebuilder(jdk, config, client),
    refresh: async (what, signal) => {
      const isLookedFor = what === 'all' && !build;
      return refresh(isLookedFor ? await buildBehind(given, plan.jdk, config) : build, what, signal, client);
    },
  };
}

export function attachedToolchain(
  config: AttachConfig,
  vm: Vm,
  folders: readonly string[],
  state: SessionState,
): Toolchain {
  const jdk = async (): Promise<Jdk> => {
    const [cwd, { javaExec }] = [path.resolve(config.cwd ?? '.'), config];
    // A debug terminal names the JVM's own, which can read its classes.
    const own = javaExec ? await findJdk({ javaExec, cwd }) : undefined;
    return own && (await toolOf(own, 'javac')) ? own : findJdk({ javaHome: state.settings.javaHome, cwd });
  };
  const paths = lazy(() => attachedClassPath(vm, config, folders));
  return {
    jdk,
    paths,
    options: [],
    overlay: undefined,
    placeOf: placeFinder(jdk, config.buildArgs, (note) => state.client.say(note), config.buildTool),
    rebuild: rebuilder(jdk, config, state.client),
    refresh: async (what, signal) =>
      what === 'all'
        ? refresh(await buildBehind(await paths(), await jdk(), config), what, signal, state.client)
        : undefined,
  };
}

const BUILD_OUTPUT = /[\\/](target|build)[\\/]classes\b/;

type Refreshable = Pick<ProjectBuild, 'builder' | 'set'>;

/** The build of the first folder on a class path that has one. */
async function buildBehind(paths: readonly string[], jdk: Jdk, config: CommonConfig): Promise<Refreshable | undefined> {
  const projects = await mapFiles(
    await filterAsync(
      paths.filter((entry) => BUILD_OUTPUT.test(entry)),
      isFolder,
    ),
    (folder) => projectAround(folder, config.buildTool),
  );
  const project = projects.find(Boolean);
  return project && { builder: { project, jdk, buildArgs: config.buildArgs }, set: 'main' };
}

function rebuilder(jdk: () => Promise<Jdk>, config: CommonConfig, client: Client): Toolchain['rebuild'] {
  return async (file, set, signal) => {
    const project = await projectOf(file, config.buildTool);
    if (project)
      await rebuild({ builder: { project, jdk: await jdk(), buildArgs: config.buildArgs }, set }, signal, client);
  };
}

async function rebuild({ builder, set }: Refreshable, signal: AbortSignal, client: Client): Promise<void> {
  const { built } = await import('../../project/build/builds');
  await built(builder, set, { signal, onBuild: () => undefined, onOutput: (text) => client.buildOutput(text) });
}

async function refresh(
  build: Refreshable | undefined,
  what: 'all' | 'resources',
  signal: AbortSignal,
  client: Client,
): Promise<readonly string[] | undefined> {
  if (!build) return undefined;
  const { copyResources, refreshed } = await import('../../project/build/builds');
  const building = { signal, onBuild: (): void => undefined, onOutput: (text: string) => client.buildOutput(text) };
  if (what === 'resources') return copyResources(build, building);
  return refreshed(build.builder, build.set, building).then(
    ({ changed }) => changed ?? [],
    (error: unknown) => (error instanceof ToolMissing ? undefined : Promise.reject(error as Error)),
  );
}
