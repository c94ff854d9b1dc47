import { UserError } from '../util/errors';

export interface Diagnostic {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  /** All that javac printed about it. */
  readonly text: string;
}

/** A failure of javac or of a build tool, with the errors that it placed in files. */
export class BuildFailed extends UserError {
  constructor(
    readonly diagnostics: readonly Diagnostic[],
    message: string,
  ) {
    super(message, 'buildFailed');
  }
}

export function summaryOf([first, ...others]: readonly Diagnostic[]): string | undefined {
  return first && `${first.file}:${first.line}: ${first.message}${others[0] ? ` (and ${others.length} more)` : ''}`;
}
