// What is asked of the resident compiler.
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import type { Jdk } from '../jdk';
import { askCompiler, type Request } from './compilerProcess';

/** How to compile, whatever the files. */
export interface Setup {
  readonly jdk: Jdk;
  readonly options: readonly string[];
  readonly classPath: readonly string[];
  readonly modulePath?: readonly string[];
  /** Without one, annotation processors are looked for on the class path. */
  readonly processorPath?: readonly string[];
}

export interface Job extends Setup {
  readonly sources: readonly string[];
  /** The folders for class files and for generated sources. */
  readonly classes: string;
  readonly generated: string;
  /** Class files on the paths that javac is not to see. */
  readonly hidden?: readonly string[];
  readonly signal?: AbortSignal;
}

/** What annotation processors generate. `isolated` files each follow from one type. */
export type Products = 'nothing' | 'isolated' | 'anything';

/** Gives what javac printed if it failed, and else undefined. */
export async function runJavac(job: Job): Promise<string | undefined> {
  const { jdk, sources, classes, generated, hidden = [], signal } = job;
  await Promise.all([classes, generated].map((folder) => mkdir(folder, { recursive: true })));
  const request: Request = [
    ['classes', classes],
    ['generated', generated],
    ...each('source', sources),
    ...each('hidden', hidden),
  ];
  const { outcome, output } = await askCompiler(jdk, [...requestFor('compile', job), ...request], signal);
  return outcome === 'compiled' ? undefined : output;
}

export async function productsOf(setup: Setup, signal?: AbortSignal): Promise<Products> {
  if (setup.options.includes('-proc:none')) return 'nothing';
  if (setup.options.some((option) => /^(-processor$|--processor-module-path)/.test(option))) return 'anything';
  const { outcome } = await askCompiler(setup.jdk, requestFor('processors', setup), signal);
  return outcome === 'nothing' || outcome === 'isolated' ? outcome : 'anything';
}

/** Resolves once the compiler has taken the task. It does nothing if it has met this setup. */
export async function warmUp(setup: Setup, sources: readonly string[]): Promise<void> {
  await askCompiler(setup.jdk, [...requestFor('warm', setup), ...each('source', sources)]);
}

function requestFor(task: string, { options, classPath, modulePath = [], processorPath = [] }: Setup): Request {
  const pathOption = (name: string, entries: readonly string[]): string[] =>
    entries.length > 0 ? [name, entries.join(path.delimiter)] : [];
  const paths = [...pathOption('--module-path', modulePath), ...pathOption('-processorpath', processorPath)];
  return [
    ['task', task],
    ['mayKeepJarsOpen', `${mayKeepJarsOpen([...classPath, ...modulePath, ...processorPath])}`],
    ...each('option', ['-g', '-nowarn', ...options, ...paths]),
    ...each('classPath', classPath),
    ...each('processorPath', processorPath.length > 0 ? processorPath : classPath),
  ];
}

/** Windows lets no one replace a jar that is open. Those in a repository are never replaced, except for snapshots. */
export function mayKeepJarsOpen(entries: readonly string[]): boolean {
  const mayChange = (entry: string): boolean =>
    /\.jar$/i.test(entry) && !/^(?!.*SNAPSHOT).*\\\.(m2|gradle)\\/.test(entry);
  return process.platform !== 'win32' || !entries.some(mayChange);
}

export function each(key: string, values: readonly string[]): Request {
  return values.map((value) => [key, value]);
}
