// What hot code replace compiles with, for each way in which a program was started.
import path from 'node:path';
import type { AttachConfig, LaunchConfig } from '../../config/attributes';
import type { Toolchain } from '../../debug/redefinition/newCode';
import { placeOf } from '../../project/build/model';
import { placeFinder } from '../../project/build/sourcePlaces';
import { compilerOptions } from '../../project/javac';
import { findJdk, type Jdk } from '../../project/jdk';
import type { LaunchPlan } from '../../project/launch/launchPlan';
import { lazy } from '../../util/async';
import type { Vm } from '../../vm/vm';
import type { Client } from '../client';
import type { SessionState } from '../state';
import { attachedClassPath } from './attachedClassPath';

export function launchedToolchain(
  config: LaunchConfig,
  plan: LaunchPlan,
  vm: Vm,
  overlay: string | undefined,
  client: Client,
): Toolchain {
  const { entry, build } = plan;
  const jdk = (): Promise<Jdk> => Promise.resolve(plan.jdk);
  const given = [...plan.modulePath, ...plan.classPath, ...(entry.kind === 'jar' ? [entry.file] : [])];
  // A class path that the user has spelled out is the one to compile against.
  const asking = entry.kind === 'jar' ? placeFinder(jdk, config.buildArgs, (note) => client.say(note)) : undefined;
  return {
    jdk,
    paths: () => (entry.kind === 'goal' ? vm.classPathEntries() : Promise.resolve(given)),
    options: compilerOptions(config.vmArgs, plan.jdk),
    overlay,
    placeOf: build ? (file) => Promise.resolve(placeOf(build.model, file)) : asking,
  };
}

export function attachedToolchain(
  config: AttachConfig,
  vm: Vm,
  folders: readonly string[],
  state: SessionState,
): Toolchain {
  const jdk = (): Promise<Jdk> => findJdk({ javaHome: state.settings.javaHome, cwd: path.resolve(config.cwd ?? '.') });
  return {
    jdk,
    paths: lazy(() => attachedClassPath(vm, config, folders)),
    options: [],
    overlay: undefined,
    placeOf: placeFinder(jdk, config.buildArgs, (note) => state.client.say(note)),
  };
}
