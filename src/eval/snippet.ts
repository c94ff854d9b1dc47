import type { Statement } from './syntax/ast';
import { parse } from './syntax/parser';

/** A piece of the user's code. As Java, it is parsed once however often it runs. */
export class Snippet {
  private parsed: readonly Statement[] | Error | undefined;

  /** All that may be the name of a variable. In Kotlin's strings, a `$` stands before one. */
  readonly words: ReadonlySet<string>;

  constructor(readonly text: string) {
    this.words = new Set(text.match(/[\p{ID_Continue}$]+/gu)?.flatMap((word) => [word, ...word.split('$')]));
  }

  /** Throws a Problem if the text is not Java. */
  get statements(): readonly Statement[] {
    const parsed = this.parse();
    if (parsed instanceof Error) throw parsed;
    return parsed;
  }

  get isJava(): boolean {
    return !(this.parse() instanceof Error);
  }

  private parse(): readonly Statement[] | Error {
    try {
      return (this.parsed ??= parse(this.text));
    } catch (error) {
      return (this.parsed = error as Error);
    }
  }
}
