// What is asked of the project's own Kotlin compiler, which the resident compiler's JVM keeps loaded.
import path from 'node:path';
import { UserError } from '../../util/errors';
import type { KotlinTask, Place } from '../build/model';
import { BuildFailed, summaryOf, type Diagnostic } from '../buildFailed';
import { each, mayKeepJarsOpen } from '../compiler/compilation';
import { askCompiler, type Request } from '../compiler/compilerProcess';
import { findJdk, type Jdk } from '../jdk';

const [FRIENDS, PLUGINS] = ['-Xfriend-paths=', '-Xplugin='];
/** These have the version of their compiler, so they can stay loaded with it, whichever project is next. */
const OFFICIAL_PLUGIN = /^kotlin-(scripting-|.*-compiler-plugin)/;
/** Options for what is given here, and those that only check or report. */
const LEFT_OUT = /^-(Werror|verbose|Xfriend-paths=.*|X(module-path|java-source-roots|build-file)=.*)$/;
const LEFT_OUT_WITH_VALUE = /^-(d|cp|classpath)$/;
const ERROR = /^(.+\.kt):(\d+):(\d+): error: (.*)/;

export interface KotlinSetup {
  readonly place: Place;
  readonly task: KotlinTask;
  /** That of the launch. */
  readonly jdk: Jdk;
  /** Folders with classes that take the place of the build's. */
  readonly newer: readonly string[];
}

/** The compiler could not do its work, whatever the sources are. Its message completes "… since". */
export class KotlincBroken extends UserError {}

export function optionIn({ arguments: all }: KotlinTask, name: string): string | undefined {
  return all.includes(name) ? all[all.indexOf(name) + 1] : undefined;
}

/** Throws BuildFailed or KotlincBroken. */
export async function runKotlinc(
  setup: KotlinSetup,
  sources: readonly string[],
  classes: string,
  signal: AbortSignal,
): Promise<void> {
  const request: Request = [...requestFor('compile', setup, sources), ['classes', classes]];
  const { outcome, output } = await askCompiler(await jdkOf(setup), request, signal);
  if (outcome === 'compiled') return;
  const diagnostics = outcome === 'failed' ? diagnosticsIn(output) : [];
  if (diagnostics[0]) throw new BuildFailed(diagnostics, `Compilation with Kotlin failed. ${summaryOf(diagnostics)}`);
  throw new KotlincBroken(`Kotlin's compiler could not run by itself (${output.trim().split('\n')[0]})`);
}

/** Resolves once the compiler has taken the task. It does nothing if it has worked before. */
export async function warmUpKotlinc(setup: KotlinSetup, sources: readonly string[]): Promise<void> {
  await askCompiler(await jdkOf(setup), requestFor('warm', setup, sources));
}

/** A compiler may not run on a newer JDK than the build gives it. */
async function jdkOf({ place: { module }, jdk }: KotlinSetup): Promise<Jdk> {
  return module.javaHome ? findJdk({ javaHome: module.javaHome, cwd: '.' }) : jdk;
}

function requestFor(kind: string, { place: { set }, task, newer }: KotlinSetup, sources: readonly string[]): Request {
  const given = task.arguments;
  const isLeftOut = (option: string, at: number): boolean =>
    LEFT_OUT.test(option) || LEFT_OUT_WITH_VALUE.test(option) || LEFT_OUT_WITH_VALUE.test(given[at - 1] ?? '');
  const own = [...newer, ...set.outputs];
  // The rest of the module is read as a library, whose internal names only a friend may use.
  const friends = [
    ...own,
    ...task.friends,
    ...given.flatMap((option) => (option.startsWith(FRIENDS) ? option.slice(FRIENDS.length) : [])),
  ];
  const plugins = given.flatMap((option) =>
    option.startsWith(PLUGINS) ? option.slice(PLUGINS.length).split(',') : [],
  );
  const classPath = [...new Set([...own, ...set.compilePath])];
  return [
    ['task', kind],
    ['mayKeepJarsOpen', `${mayKeepJarsOpen(classPath)}`],
    ...each('compiler', task.compiler),
    ...each('option', [...given.filter((option, at) => !isLeftOut(option, at)), '-nowarn', FRIENDS + friends.join()]),
    ...each(
      'plugin',
      plugins.filter((jar) => OFFICIAL_PLUGIN.test(path.basename(jar))),
    ),
    ...each('classPath', classPath),
    ...each('source', sources),
  ];
}

function diagnosticsIn(output: string): Diagnostic[] {
  return output.split(/^(?=.+\.kt:\d+:\d+: |(?:error|warning|info): )/m).flatMap((text) => {
    const [, file, line, column, message = ''] = ERROR.exec(text) ?? [];
    // The command line lowers the first letter, and the build tools do not.
    const sentence = message.replace(/^./, (first) => first.toUpperCase());
    return file
      ? [{ file: path.resolve(file), line: Number(line), column: Number(column), message: sentence, text }]
      : [];
  });
}
