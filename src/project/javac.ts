import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { SourceFile } from '../sources/sourceFile';
import { UserError } from '../util/errors';
import { argumentFile, runTool } from '../util/processes';
import { inScratchFolder } from '../util/scratch';
import { BuildFailed, summaryOf, type Diagnostic } from './buildFailed';
import { toolOf, type Jdk } from './jdk';

export class CompileFailed extends BuildFailed {
  constructor(diagnostics: readonly Diagnostic[], output: string, jdk: Jdk) {
    super(diagnostics, `Compilation with JDK ${jdk.version} failed. ${summaryOf(diagnostics) ?? output.trim()}`);
  }
}

export interface Compilation {
  readonly jdk: Jdk;
  readonly files: readonly SourceFile[];
  readonly options: readonly string[];
  readonly output: string;
  readonly signal?: AbortSignal;
}

/** javac lives for a second or two, so the optimizing compiler and a parallel collector only slow it down. */
const JVM_OPTIONS = [
  '-XX:+IgnoreUnrecognizedVMOptions',
  '-XX:TieredStopAtLevel=1',
  '-Xshare:auto',
  '-Duser.language=en',
  '-Dfile.encoding=UTF-8',
  '-Dstderr.encoding=UTF-8',
];

/** The JVM options that javac must be given too. */
export function compilerOptions(vmArgs: readonly string[], jdk: Jdk): string[] {
  const shared = /^--add-(modules|exports)/;
  const options = vmArgs.filter(
    (arg, index) => shared.test(arg) || /^--add-(modules|exports)$/.test(vmArgs[index - 1] ?? ''),
  );
  return vmArgs.includes('--enable-preview') ? [...options, '--enable-preview', '-source', `${jdk.version}`] : options;
}

/** Compiles with full debug information. Throws CompileFailed. */
export async function compile({ jdk, files, options, output, signal }: Compilation): Promise<void> {
  const javac = await toolOf(jdk, 'javac');
  if (!javac)
    throw new UserError(
      `${jdk.home} has no javac, so it cannot compile sources. Install a full JDK, and set JAVA_HOME or jvmDebug.javaHome to it.`,
    );
  return inScratchFolder('javac', async (scratch) => {
    const paths = await Promise.all(
      files.map((file, index) =>
        file.isPlain ? Promise.resolve(file.path) : plainCopy(file, path.join(scratch, `${index}`)),
      ),
    );
    const list = path.join(scratch, 'arguments');
    await writeFile(list, argumentFile(['-g', '-encoding', 'UTF-8', '-nowarn', '-d', output, ...options, ...paths]));
    const result = await runTool(javac, [...JVM_OPTIONS.map((option) => `-J${option}`), `@${list}`], { signal });
    if (result.code === 0) return;
    const text = paths.reduce((said, copy, index) => said.replaceAll(copy, files[index]?.path ?? copy), result.output);
    throw new CompileFailed(parseDiagnostics(text), text, jdk);
  });
}

/** javac takes one encoding for all files, and rejects a byte order mark. */
async function plainCopy(file: SourceFile, folder: string): Promise<string> {
  await mkdir(folder);
  await writeFile(path.join(folder, file.name), file.text);
  return path.join(folder, file.name);
}

export function parseDiagnostics(output: string): Diagnostic[] {
  const start = output.includes('-Werror')
    ? /^(.+\.java):(\d+): (?:error|warning): (.*)/
    : /^(.+\.java):(\d+): error: (.*)/;
  return output.split(/^(?=.+\.java:\d+: |\d+ errors?\r?$|Note: )/m).flatMap((text) => {
    const [, file, line, message] = start.exec(text) ?? [];
    const column = /^[ \t]*\^/m.exec(text)?.[0].length ?? 1;
    const symbol = /^ {2}symbol: +(.*)/m.exec(text)?.[1];
    return file && message
      ? [{ file, line: Number(line), column, message: symbol ? `${message}: ${symbol}` : message, text }]
      : [];
  });
}
