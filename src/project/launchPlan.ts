// From a launch configuration to what must be run, building it on the way if need be.
import path from 'node:path';
import { settingsOf, type LaunchConfig } from '../config/attributes';
import type { SourceFile } from '../sources/sourceFile';
import { UserError } from '../util/errors';
import { isFolder } from '../util/files';
import type { Building } from './builds';
import { environmentOf, type EnvChanges } from './environment';
import { findJdk, type Jdk } from './jdk';
import type { Model } from './model';
import { ProgramPlanner } from './programPlanner';
import type { Builder } from './toolRun';

export type JavaEntry =
  | { readonly kind: 'class'; readonly className: string; readonly module?: string }
  | { readonly kind: 'jar' | 'source'; readonly file: string };

export type Entry = JavaEntry | { readonly kind: 'goal'; readonly words: readonly string[] };

export interface ProjectBuild {
  readonly builder: Builder;
  readonly model: Model;
  /** The source set that runs. */
  readonly set: string;
}

export interface ProgramPlan {
  readonly entry: Entry;
  readonly classPath: readonly string[];
  readonly modulePath: readonly string[];
  readonly mainSource?: SourceFile;
  /** The folder in the cache, when the debugger compiled the program. */
  readonly compiled?: string;
  /** Set when Maven or Gradle did. */
  readonly build?: ProjectBuild;
  /** What the program needs beyond the user's own. */
  readonly vmArgs?: readonly string[];
  readonly jdk?: Jdk;
}

export interface LaunchPlan extends ProgramPlan {
  readonly jdk: Jdk;
  readonly cwd: string;
  readonly env: EnvChanges;
  readonly vmArgs: readonly string[];
}

export interface Planning extends Building {
  readonly say: (note: string) => void;
}

export async function planLaunch(config: LaunchConfig, planning: Planning): Promise<LaunchPlan> {
  const cwd = path.resolve(config.cwd ?? '.');
  if (!(await isFolder(cwd)))
    throw new UserError(`"cwd" is ${cwd}, but there is no such folder. Create it, or correct the configuration.`);
  const [jdk, env] = await Promise.all([
    findJdk({ javaExec: config.javaExec, javaHome: settingsOf(config).javaHome, cwd }),
    environmentOf(config, cwd, planning.say),
  ]);
  const program = await new ProgramPlanner(config, jdk, cwd, planning).program();
  const profiles = config.profiles.length > 0 ? await profileOptionsFor(config, program) : [];
  return { jdk, cwd, env, ...program, vmArgs: [...(program.vmArgs ?? []), ...profiles] };
}

async function profileOptionsFor({ profiles }: LaunchConfig, { build }: ProgramPlan): Promise<string[]> {
  const { frameworkOf, profileOptions } = await import('./frameworks');
  return profileOptions(profiles, build && (await frameworkOf(build.builder.project)));
}
