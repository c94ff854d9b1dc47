// What the debugger needs from Maven or Gradle. Each gets an add-on from jvm/ for one run, which reads the request from
// a private folder and writes its reports there, so that no build file is edited and nothing is installed.
import type { Project } from './buildFiles';
import type { Diagnostic } from '../buildFailed';
import type { Model } from './model';

export interface Goal {
  /** The goals or tasks, with their options. */
  readonly words: readonly string[];
  /** `Class` or `Class#method`. */
  readonly test: string | undefined;
  /** For the JVM that the goal starts, and not for the tool. */
  readonly vmArgs: readonly string[];
  readonly args: readonly string[];
  /** It runs in a terminal, where it may use colors and read keys. */
  readonly isInteractive: boolean;
}

export type Task =
  | { readonly kind: 'build'; readonly set: string }
  | { readonly kind: 'goal'; readonly goal: Goal; readonly model: Model }
  | { readonly kind: 'sources'; readonly coordinates: readonly string[] };

export interface Invocation {
  readonly args: readonly string[];
  /** Pairs of a key and a value, for the add-on. */
  readonly request: readonly (readonly [string, string])[];
  readonly env?: Readonly<Record<string, string>>;
}

export interface BuildTool {
  readonly name: string;
  readonly command: { readonly posix: string; readonly windows: string };
  readonly wrapper: { readonly posix: string; readonly windows: string };
  /** The variables that may name its installation. */
  readonly homeVariables: readonly string[];
  /** Files and folders that change the build, apart from those of the modules. They need not exist. */
  settingsOf(project: Project): string[];
  /** `folder` is where the add-on finds the request. */
  invoke(project: Project, task: Task, folder: string): Invocation;
  diagnosticsIn(output: string): Diagnostic[];
  /** The tool's own account of a failure, without its general advice. */
  complaintIn(output: string): string;
}
