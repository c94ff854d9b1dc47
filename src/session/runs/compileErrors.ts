import { BuildFailed } from '../../project/buildFailed';
import type { Client } from '../client';

/** Hands the errors of a failed compilation to the client, before the failure itself. */
export function reportingCompileErrors<T>(client: Client, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (error instanceof BuildFailed) client.compileErrors(error.diagnostics);
    throw error;
  });
}
