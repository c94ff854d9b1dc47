import { BuildFailed } from '../project/buildFailed';
import type { Client } from './client';
import type { CompileErrors } from './customRequests';

/** Shows the errors of a failed compilation in the console, each linked to its line, and hands them to the editor. */
export async function reportingCompileErrors<T>(client: Client, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof BuildFailed) {
      for (const { file, line, column, text } of error.diagnostics)
        client.output(text, 'stderr', { path: file, line, column });
      client.wire.event('compileErrors', { errors: error.diagnostics } satisfies CompileErrors);
    }
    throw error;
  }
}
