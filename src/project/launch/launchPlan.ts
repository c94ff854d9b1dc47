// What must be run for a launch configuration.
import type { SourceFile } from '../../sources/sourceFile';
import type { Building, ProjectBuild } from '../build/builds';
import type { Jdk } from '../jdk';
import type { EnvChanges } from './environment';

export type JavaEntry =
  | { readonly kind: 'class'; readonly className: string; readonly module?: string }
  | { readonly kind: 'jar' | 'source'; readonly file: string };

export type Entry = JavaEntry | { readonly kind: 'goal'; readonly words: readonly string[] };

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
