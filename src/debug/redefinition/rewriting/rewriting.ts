import { lazy, mapInOrder } from '../../../util/async';
import { Cancelled, required, UserError } from '../../../util/errors';
import { expecting } from '../../../util/failures';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Debuggee } from '../../debuggee';
import { familyOf, isFromKotlin, type NewClass } from '../classFiles';
import type { Toolchain } from '../editCompiler';
import type { Installation } from '../installer';
import type { Edit, NewCode } from '../newCode';
import { restartNeeded } from '../shapeChanges';
import { areBodyEdits, familiesOf } from './editedClasses';
import { isRewritable, refuseForeignUsers } from './otherLanguages';
import { factsAbout, takesAnyShape } from './facts';
import { askRewriter, TooNew, type Answer, type Differences, type Facts, type Question } from './rewriter';
import { RunningClasses } from './runningClasses';
import { sourceViewOf } from './sourceView';

const MAX_REASONS = 5;

export interface Plan extends Installation {
  /** For when the JVM has taken the classes. */
  accept(): void;
}

interface Inquiry {
  readonly compiled: readonly NewClass[];
  readonly running: readonly NewClass[];
  /** The loaded copies of the compiled classes. */
  readonly peers: readonly TypeMirror[];
  readonly paths: readonly string[];
}

/** Turns an edit into class files that a JVM takes although it can replace only the bodies of methods. */
export class Rewriting {
  /** By family, for those that no longer run as the compiler wrote them. */
  private readonly states = new Map<string, string>();
  private readonly parts = new Map<string, NewClass>();
  private readonly running = new RunningClasses(this.debuggee, this.newCode, this.toolchain.overlay !== undefined);
  /** By class. */
  private added: ReadonlyMap<string, Differences> = new Map();
  private lastFacts: Facts | undefined;
  private readonly isNeedless = lazy(() => takesAnyShape(this.debuggee));

  constructor(
    private readonly debuggee: Pick<Debuggee, 'vm' | 'context' | 'expressions'>,
    private readonly toolchain: Toolchain,
    private readonly newCode: Pick<NewCode, 'replaced' | 'runningBytes'>,
  ) {}

  async planFor(edit: Edit, signal: AbortSignal): Promise<Plan> {
    const plain: Plan = { classes: edit.classes, parts: [], accept: () => undefined };
    const isOff = this.debuggee.context.settings().instrument === 'never';
    const changed = edit.classes.filter(isRewritable);
    refuseForeignUsers(edit.classes, this.added);
    if (changed.length === 0) return plain;
    if (this.states.size > 0) {
      if (isOff) throw restartNeeded('earlier edits were rewritten, and jvmDebug.instrument is now "never".');
      const inquiry = await this.inquire(edit, signal);
      // Fresh facts take a listing of all classes, and matter only for what is new.
      const first = await this.ask(inquiry, signal, this.lastFacts);
      return this.planOf(edit, this.addsNothing(first) ? first : await this.askWithFacts(inquiry, signal));
    }
    // Whatever shapes the JVM takes, it would resume a coroutine in code that no longer fits what was saved.
    const mustAsk = changed.some(isFromKotlin);
    if (
      !mustAsk &&
      (isOff || (await areBodyEdits(this.debuggee.vm, changed, this.running.local)) || (await this.isNeedless()))
    )
      return plain;
    const inquiry = await this.inquire(edit, signal);
    // Most edits of a class with lambdas move none of them. Where there is no JDK to ask, the JVM is left to judge.
    const first = await this.ask(inquiry, signal).catch(expecting(UserError, TooNew, Cancelled));
    signal.throwIfAborted();
    if (!first || this.addsNothing(first)) return plain;
    if (isOff)
      throw restartNeeded('the edit changes more than the bodies of functions, and jvmDebug.instrument is "never".');
    return this.planOf(edit, await this.askWithFacts(inquiry, signal));
  }

  private async inquire(edit: Edit, signal: AbortSignal): Promise<Inquiry> {
    const families = await familiesOf(this.debuggee.vm, [...edit.classes, ...edit.unchanged].filter(isRewritable));
    const running = await mapInOrder(
      families.filter(({ name }) => !this.states.has(name)),
      async (family) => {
        const found = await this.running.of(family, signal);
        if (found.length === 0 && family.copies.length > 0 && family.members.some(hasSuspensions))
          throw restartNeeded(
            `${family.name} has suspending code, and the class file that runs was not found to compare it with.`,
          );
        return found;
      },
    );
    return {
      compiled: families.flatMap(({ members }) => members),
      running: running.flat(),
      peers: families.flatMap(({ copies }) => copies),
      paths: [...new Set([...(await this.toolchain.paths()), ...edit.compilePath])],
    };
  }

  private addsNothing({ refusals, missing, notes, states, classes, parts }: Answer): boolean {
    return (
      refusals.length + missing.length + notes.length === 0 &&
      [...states.keys()].every((family) => this.states.has(family)) &&
      parts.every(({ shape }) => this.parts.has(shape.name)) &&
      !classes.some(({ isFree }) => isFree)
    );
  }

  private async ask({ compiled, running, paths }: Inquiry, signal: AbortSignal, facts?: Facts): Promise<Answer> {
    const { states } = this;
    const known = [...new Map([...this.running.fetched, ...this.newCode.replaced])];
    const question: Question = {
      compiled: compiled.map(({ bytes }) => bytes),
      running: running.map(({ bytes }) => bytes),
      known: known.filter(([name]) => !states.has(familyOf(name))).map(([, bytes]) => bytes),
      paths,
      states,
      facts,
    };
    return askRewriter(await this.toolchain.jdk(), question, signal);
  }

  private async askWithFacts(inquiry: Inquiry, signal: AbortSignal): Promise<Answer> {
    const { vm } = this.debuggee;
    const names = inquiry.compiled.map(({ shape }) => shape.name);
    const known = await factsAbout(vm, names, [...this.states.keys()], signal);
    this.lastFacts = { ...known, replaceable: [] };
    const facts = { ...known, replaceable: this.replaceableIn(inquiry.compiled, known.loaded) };
    let answer = await this.ask(inquiry, signal, facts);
    while (answer.missing.length > 0 && answer.refusals.length === 0) {
      for (const name of answer.missing) await this.fetch(name, inquiry.peers, signal);
      answer = await this.ask(inquiry, signal, facts);
    }
    if (answer.refusals.length > 0) throw restartNeeded(`${answer.refusals.slice(0, MAX_REASONS).join('; ')}.`);
    return answer;
  }

  private planOf(edit: Edit, answer: Answer): Plan {
    const { vm, context } = this.debuggee;
    const parts = new Map([...this.parts, ...answer.parts.map((part) => [part.shape.name, part] as const)]);
    const rewritten = answer.classes.map(({ bytes, shape, isFree, partNames, differences }): NewClass => {
      const viewFor = (type: TypeMirror): ReturnType<typeof sourceViewOf> => sourceViewOf(vm, type, differences);
      return {
        bytes,
        shape,
        rewritten: { isFree, parts: partNames.map((name) => required(parts.get(name), name)), viewFor },
      };
    });
    const added = new Map([
      ...this.added,
      ...answer.classes.map(({ shape, differences }) => [shape.name, differences] as const),
    ]);
    refuseForeignUsers(edit.classes, added);
    return {
      classes: [...edit.classes.filter(({ shape }) => !answer.states.has(familyOf(shape.name))), ...rewritten],
      parts: answer.parts,
      accept: () => {
        for (const [family, state] of answer.states) this.states.set(family, state);
        for (const [name, part] of parts) this.parts.set(name, part);
        this.added = added;
        for (const note of answer.notes) context.listener.message(note);
      },
    };
  }

  /** Otherwise the JVM will load the class file that it was started with, and keep that shape. */
  private replaceableIn(compiled: readonly NewClass[], loaded: readonly string[]): string[] {
    const isReplaceable = (family: string): boolean =>
      this.toolchain.overlay !== undefined ||
      compiled.some(({ shape, file }) => file && familyOf(shape.name) === family) ||
      (this.running.brandNew.has(family) && !loaded.some((name) => familyOf(name) === family));
    return [...new Set(compiled.map(({ shape }) => familyOf(shape.name)))].filter(isReplaceable);
  }

  private async fetch(className: string, peers: readonly TypeMirror[], signal: AbortSignal): Promise<void> {
    if (this.running.fetched.has(className) || !(await this.running.reader(className, peers, signal)(className)))
      throw restartNeeded(
        `the edit changes more than method bodies, and the class file of ${className} was not found.`,
      );
  }
}

function hasSuspensions({ shape }: NewClass): boolean {
  return shape.superclass?.startsWith('kotlin.coroutines.jvm.internal.') ?? false;
}
