// What hot code replace compiles with, for each way in which a program was started.
import path from 'node:path';
import type { Toolchain } from '../debug/hotSwap/newCode';
import { compilerOptions } from '../project/javac';
import { findJdk, type Jdk } from '../project/jdk';
import type { LaunchPlan } from '../project/launch/launchPlan';
import { placeOf } from '../project/build/model';
import { placeFinder } from '../project/build/sourcePlaces';
import type { AttachConfig, LaunchConfig } from '../config/attributes';
import { lazy } from '../util/async';
import type { Vm } from '../vm/vm';
import type { Adapter } from './adapter';
import { attachedClassPath } from './attachedClassPath';
import type { Client } from './client';

export function launchedToolchain(
  config: LaunchConfig,
  plan: LaunchPlan,
  { vm, overlay, isProject }: { vm: Vm; overlay: string | undefined; isProject: boolean },
  client: Client,
): Toolchain {
  const { entry, build } = plan;
  const jdk = (): Promise<Jdk> => Promise.resolve(plan.jdk);
  const given = [...plan.modulePath, ...plan.classPath, ...(entry.kind === 'jar' ? [entry.file] : [])];
  // A class path that the user has spelled out is the one to compile against.
  const asking = entry.kind === 'jar' ? placeFinder(jdk, config.buildArgs, (note) => client.say(note)) : undefined;
  return {
    jdk,
    paths: () => (entry.kind === 'goal' ? classPathOf(vm) : Promise.resolve(given)),
    options: compilerOptions(config.vmArgs, plan.jdk),
    overlay,
    placeOf: build ? (file) => Promise.resolve(placeOf(build.model, file)) : asking,
    isProject,
  };
}

export function attachedToolchain(
  config: AttachConfig,
  { vm, isProject, folders }: { vm: Vm; isProject: boolean; folders: readonly string[] },
  adapter: Adapter,
): Toolchain {
  const jdk = (): Promise<Jdk> =>
    findJdk({ javaHome: adapter.settings.javaHome, cwd: path.resolve(config.cwd ?? '.') });
  return {
    jdk,
    isAttached: true,
    paths: lazy(() => attachedClassPath(vm, config, folders)),
    options: [],
    overlay: undefined,
    placeOf: placeFinder(jdk, config.buildArgs, (note) => adapter.client.say(note)),
    isProject,
  };
}

async function classPathOf(vm: Vm): Promise<string[]> {
  const paths = await vm.classPath();
  return paths?.classPaths.map((entry) => path.resolve(paths.baseDir, entry)) ?? [];
}
