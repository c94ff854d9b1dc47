// What must be run for a launch configuration.
import type { SourceFile } from '../../sources/sourceFile';
import type { Building, ProjectBuild } from '../build/builds';
import type { Jdk } from '../jdk';
import type { EnvChanges } from './environment';

export type JavaEntry =
  | { readonly kind: 'class'; readonly className: string; readonly module?: string }
  | { readonly kind: 'jar' | 'source'; readonly file: string };

export type Entry = JavaEntry | { readonly kind: 'goal'; readonly words: readonly string[] };

/** What the test runner is to run. */
export interface TestRun {
  /** `text` is the user's, and `invocation` counts from 1 at each level. */
  readonly selected: readonly { text: string; className: string; method: string; invocation: readonly number[] }[];
  readonly includeTags: readonly string[];
  readonly excludeTags: readonly string[];
  /** What the names of Kotlin's internal functions end with in class files, and not in results. */
  readonly internalSuffix?: string;
}

export interface ProgramPlan {
  readonly entry: Entry;
  readonly classPath: readonly string[];
  readonly modulePath: readonly string[];
  /** Folders that count as part of the entry's module. */
  readonly patches?: readonly string[];
  readonly mainSource?: SourceFile;
  /** The folder in the cache, when the debugger compiled the program. */
  readonly compiled?: string;
  /** Set when Maven or Gradle did. */
  readonly build?: ProjectBuild;
  /** What the program needs beyond the user's own. */
  readonly vmArgs?: readonly string[];
  readonly jdk?: Jdk;
  /** What the build adds to the user's, or for `cwd` puts in its place. */
  readonly env?: EnvChanges;
  readonly cwd?: string;
  readonly tests?: TestRun;
  /** The tests that a goal is limited to, joined by commas. */
  readonly test?: string;
}

export interface LaunchPlan extends ProgramPlan {
  readonly jdk: Jdk;
  readonly cwd: string;
  readonly env: EnvChanges;
  readonly vmArgs: readonly string[];
  readonly stdin?: string;
  /** What is to run after it: the tests of each module have a JVM of their own. */
  readonly later?: readonly LaunchPlan[];
}

export interface Planning extends Building {
  readonly say: (note: string) => void;
}

export function titleOf({ entry, tests }: LaunchPlan): string {
  if (tests) return [...new Set(tests.selected.map(({ text }) => text))].join(', ');
  return entry.kind === 'goal' ? entry.words.join(' ') : entry.kind === 'class' ? entry.className : entry.file;
}
