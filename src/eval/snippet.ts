import type { Statement } from './syntax/ast';
import { parse } from './syntax/parser';

/** A piece of the user's Java, parsed once however often it runs. */
export class Snippet {
  private parsed: readonly Statement[] | Error | undefined;

  constructor(readonly text: string) {}

  /** Throws a Problem if the text is not Java. */
  get statements(): readonly Statement[] {
    try {
      this.parsed ??= parse(this.text);
    } catch (error) {
      this.parsed = error as Error;
    }
    if (this.parsed instanceof Error) throw this.parsed;
    return this.parsed;
  }
}
