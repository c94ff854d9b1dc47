import type { Statement } from './syntax/ast';
import { parse } from './syntax/parser';

/** A piece of the user's Java, parsed once however often it runs. */
export class Snippet {
  private parsed: readonly Statement[] | Error | undefined;

  /** All that may be the name of a variable. */
  readonly words: ReadonlySet<string>;

  constructor(readonly text: string) {
    this.words = new Set(text.match(/[\p{ID_Continue}$]+/gu));
  }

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
