import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { isCaptured, type LaunchConfig } from '../config/attributes';
import { hasTrait } from '../java/releases';
import type { JavaEntry, LaunchPlan } from '../project/launch/launchPlan';
import { UserError } from '../util/errors';
import { argumentFile, DEBUG_AGENT_OPTION } from '../util/processes';

/** Windows allows 32,767 characters in all, and Linux 128 kB in one argument. */
const LONG_COMMAND = process.platform === 'win32' ? 30_000 : 100_000;

interface CommandOptions {
  /** Where the JVM dials the debugger. Undefined to run without debugging. */
  readonly port: number | undefined;
  /** Comes before the debug agent, which would report all that it does as it starts. */
  readonly recorder?: readonly string[];
  /** Comes before the program's own classes, so that replaced code is what gets loaded later. */
  readonly overlay: string | undefined;
  scratch(): Promise<string>;
}

/** The arguments for `java`. */
export async function javaArguments(
  config: LaunchConfig,
  plan: LaunchPlan & { entry: JavaEntry },
  options: CommandOptions,
): Promise<string[]> {
  const { port, recorder = [], overlay } = options;
  const module = plan.entry.kind === 'class' ? plan.entry.module : undefined;
  const { agent, vmArgs } = debugArguments(config, port);
  const encodings = [`-Dfile.encoding=${config.encoding}`, ...streamEncodings(config, plan.jdk.version)];
  const patches = [overlay ?? [], plan.patches ?? []].flat();
  const patch = module && patches[0] ? ['--patch-module', `${module}=${patches.join(path.delimiter)}`] : [];
  const classPath = overlay && !module ? [overlay, ...plan.classPath] : plan.classPath;

  const head = [...recorder, ...agent, ...encodings, ...patch, ...plan.vmArgs, ...vmArgs];
  const tail = [...entryArguments(plan.entry), ...config.args];
  const paths = pathArguments(classPath, plan.modulePath);
  const isLong = [...head, ...paths, ...tail].join(' ').length > LONG_COMMAND;
  const automatic = !isLong ? 'none' : hasTrait(plan.jdk.version, 'modules') ? 'argfile' : 'jarmanifest';
  const way = config.shortenCommandLine === 'auto' ? automatic : config.shortenCommandLine;
  if (way === 'none') return [...head, ...paths, ...tail];

  const scratch = await options.scratch();
  if (way === 'jarmanifest') {
    const jar = path.join(scratch, 'classpath.jar');
    await (await import('../project/jars')).writeClassPathJar(jar, classPath);
    return [...head, ...pathArguments([jar], plan.modulePath), ...tail];
  }
  if (!hasTrait(plan.jdk.version, 'modules'))
    throw new UserError('Java 8 cannot read an argfile. Set "shortenCommandLine" to "jarmanifest" or "auto".');
  // The launcher does not expand an @argfile inside another, so the user's own stay on the command line, in their place.
  const runs = [...head, ...paths].reduce<string[][]>(
    (all, arg) => (arg.startsWith('@') ? [...all, [arg], []] : (all.at(-1)?.push(arg), all)),
    [[]],
  );
  const shortened = runs.map(async (run, index) => {
    if (run.length === 0 || run[0]?.startsWith('@')) return run;
    const file = path.join(scratch, `arguments-${index}`);
    await writeFile(file, argumentFile(run));
    return [`@${file}`];
  });
  return [...(await Promise.all(shortened)).flat(), ...tail];
}

/** Makes the JVM write as its output is read. A terminal is left to the JVM. */
export function streamEncodings(config: LaunchConfig, version: number): string[] {
  const streams = hasTrait(version, 'streamEncodings') ? ['stdout', 'stderr'] : ['sun.stdout', 'sun.stderr'];
  return isCaptured(config) ? streams.map((name) => `-D${name}.encoding=${config.encoding}`) : [];
}

/** The agent that dials `port`, and the user's options without an agent of their own. */
export function debugArguments(
  { vmArgs }: LaunchConfig,
  port: number | undefined,
): { agent: string[]; vmArgs: readonly string[] } {
  if (port === undefined) return { agent: [], vmArgs };
  return {
    agent: [`-agentlib:jdwp=transport=dt_socket,server=n,suspend=y,address=127.0.0.1:${port}`],
    vmArgs: vmArgs.filter((arg) => !arg.match(DEBUG_AGENT_OPTION)),
  };
}

function pathArguments(classPath: readonly string[], modulePath: readonly string[]): string[] {
  const option = (name: string, entries: readonly string[]): string[] =>
    entries.length > 0 ? [name, entries.join(path.delimiter)] : [];
  return [...option('--module-path', modulePath), ...option('-cp', classPath)];
}

function entryArguments(entry: JavaEntry): string[] {
  if (entry.kind === 'class') return entry.module ? ['-m', `${entry.module}/${entry.className}`] : [entry.className];
  return entry.kind === 'jar' ? ['-jar', entry.file] : [entry.file];
}
