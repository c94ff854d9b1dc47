import { UserError } from '../util/errors';

/** `what` is such as "call methods". */
export class NotInHover extends UserError {
  constructor(readonly what: string) {
    super(`A hover does not ${what}. Use the Watch view or the Debug Console.`);
  }
}

/** Something wrong with the user's code, at an offset in its text. */
export class Problem extends UserError {
  constructor(
    readonly at: number,
    message: string,
  ) {
    super(message);
  }

  located(text: string): UserError {
    const lines = text.slice(0, this.at).split('\n');
    const column = (lines.at(-1)?.length ?? 0) + 1;
    return new UserError(`${this.message} (${text.includes('\n') ? `line ${lines.length}, ` : ''}column ${column})`);
  }
}

/** A name that is not there, whichever overload the code around it calls. */
export class UnknownName extends Problem {}

/** For `catch`, where a problem only rules out one reading of the code. */
export function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  throw error;
}

/** The names most like one that was not found, for an error message. */
export function suggestions(wanted: string, names: Iterable<string>): string {
  const pairs = (name: string): string[] =>
    [...`^${name.toLowerCase()}`].map((_, at) => `^${name.toLowerCase()}$`.slice(at, at + 2));
  const own = pairs(wanted);
  const likeness = (name: string): number =>
    pairs(name).filter((pair) => own.includes(pair)).length / (own.length + name.length);
  const best = [...new Set(names)].filter((name) => !/[<$]/.test(name)).sort((a, b) => likeness(b) - likeness(a));
  return best.length > 0 ? ` Candidates: ${best.slice(0, 8).join(', ')}${best.length > 8 ? ', …' : '.'}` : '';
}
