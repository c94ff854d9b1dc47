import { UserError } from '../../util/errors';
import { shortened } from '../../util/text';
import type { Host, Watched } from '../host';
import { Program } from './program';

/** Their output can still be read. */
const MOST_ENDED = 5;

export function titleOf({ number, watched }: Program): string {
  return `${number} (${shortened(watched.name, 60)})`;
}

/** The sessions by number, and which is the current one. */
export class Programs {
  /** The one that was used last comes last. */
  private all: Program[] = [];
  private lastNumber = 0;
  private current: Program | undefined;
  private focused: Watched | undefined;

  constructor(private readonly host: Host) {}

  get open(): Program[] {
    this.adoptOthers();
    return this.all.filter(({ isOver }) => !isOver).sort((a, b) => a.number - b.number);
  }

  /** Makes it the current one. */
  add(watched: Watched): Program {
    return this.use(this.known(watched));
  }

  /** The session that `choose` would take. */
  find(number: number | undefined): Program | undefined {
    this.adoptOthers();
    return number === undefined ? this.current : this.all.find((each) => each.number === number);
  }

  /** The session that a call names becomes the current one. */
  choose(number: number | undefined): Program {
    const chosen = this.find(number);
    if (chosen) return this.use(chosen);
    throw new UserError(`There is no session${number === undefined ? '' : ` ${number}`}. ${this.advice()}`);
  }

  /** After `stop`, or a start that failed, calls mean the session that they meant before. */
  leave(program: Program): void {
    if (this.current === program)
      this.current = this.all.findLast((each) => each !== program && !each.isOver) ?? program;
  }

  advice(): string {
    const { open } = this;
    if (open.length > 0) return `Give "session": ${open.map(titleOf).join(' or ')}.`;
    return `Start one with ${this.host.isReadOnly ? '' : 'launch or '}attach.`;
  }

  private use(program: Program): Program {
    this.all = [...this.all.filter((each) => each !== program), program];
    return (this.current = program);
  }

  private known(watched: Watched): Program {
    const forgotten = this.all.filter(({ isOver }) => isOver).slice(0, -MOST_ENDED);
    this.all = this.all.filter((each) => !forgotten.includes(each));
    const program = this.all.find((each) => each.watched === watched) ?? new Program(++this.lastNumber, watched);
    if (!this.all.includes(program)) this.all.push(program);
    return program;
  }

  /** A user who turns to another session takes the tools along. */
  private adoptOthers(): void {
    const { lastNumber, current } = this;
    const last = (this.host.others?.() ?? []).map((each) => this.known(each)).at(-1);
    // When a session ends, the editor turns to an older one by itself, but calls still mean the one that has ended.
    const isTurn = last && last.watched !== this.focused && (!this.focused?.journal.isOver || last.number > lastNumber);
    if (isTurn && !current?.isStarting) this.use(last);
    this.focused = last?.watched;
  }
}
