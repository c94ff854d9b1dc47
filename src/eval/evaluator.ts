import { ifGone } from '../jdwp/errors';
import { asObject, NULL, type Reference, type Value } from '../jdwp/values';
import type { SourceFinder } from '../sources/sourceFinder';
import { abortable } from '../util/async';
import { UserError } from '../util/errors';
import { Thrown } from '../vm/calls/calls';
import { asPresent, NOT_KNOWN } from '../vm/heap/pastHeap';
import { PinSet } from '../vm/heap/pins';
import type { Home } from '../vm/home';
import type { Frame, HeldThread } from '../vm/threads/frame';
import type { MethodMirror } from '../vm/types/methodMirror';
import type { FieldInfo, TypeMirror } from '../vm/types/typeMirror';
import type { Vm } from '../vm/vm';
import { rootScope } from './check/frame/rootScope';
import type { Scope } from './check/scope';
import { checkNewValue, type Place } from './check/setValue';
import { checkSnippet } from './check/snippets';
import { Checkpoints } from './checkpoints';
import { ifUnanswered } from './classes';
import { compileProbe, type CompiledProbe, type ProbeVariable } from './compile/probeCompiler';
import { complete, type Completion } from './completions';
import { ConsoleVariables } from './consoleVariables';
import { checkInKotlinFrame, completeInKotlinFrame } from './languages';
import { prefetchTypes } from './prefetch';
import { Problem } from './problem';
import { Interpreter } from './run/interpreter';
import { runtimeType } from './run/objects';
import { Raised, Target, type Shared } from './run/target';
import { Snippet } from './snippet';
import { contains, type Datum, type Expr, type Local } from './tree';
import { BOOLEAN, OBJECT_TYPE, type Type } from './types';

export interface Evaluation {
  readonly frame: Frame;
  /** Runs the code as if in a method of this object, and not of the frame. */
  readonly self?: Reference;
  /** Keeps the result. Temporaries are released when the evaluation ends. */
  readonly pins: PinSet;
  readonly signal: AbortSignal;
  /** More names, such as `$exception`. */
  readonly values: readonly { readonly name: string; readonly value: Value }[];
  readonly isReadOnly?: boolean;
  /** A field of a proxy is the proxy's own, and not its target's. */
  readonly isRaw?: boolean;
  readonly keepsVariables?: boolean;
  /** The user typed it and waits for it. Only then may a call wait for a stopped thread, and does `signal` end one. */
  readonly isExplicit?: boolean;
  /** A `condition` gives a boolean, and a `text` a string. Both run often at one place, so their trees are kept. */
  readonly role?: 'condition' | 'text';
  readonly assignedTo?: Place;
}

interface Context {
  readonly target: Target;
  readonly scope: Scope;
  readonly interpreter: Interpreter;
  readonly locals: Map<Local, Datum>;
}

/** Evaluates Java and Kotlin in one JVM, from the VM's own type data. */
export class Evaluator {
  private readonly shared: Shared;
  readonly console: ConsoleVariables;
  private readonly trees = new WeakMap<Snippet, WeakMap<MethodMirror, Map<string, Expr>>>();

  constructor(
    private readonly vm: Vm,
    private readonly sources: SourceFinder,
  ) {
    this.shared = { classes: new Map(), interned: new Map(), lasting: new PinSet(vm.pins) };
    this.console = new ConsoleVariables(vm.pins);
  }

  /** Rejects with Thrown if the code throws. */
  run(snippet: Snippet, evaluation: Evaluation): Promise<Value> {
    if (!evaluation.self) evaluation.frame.readNamed(snippet.words);
    if (!evaluation.self && !this.trees.has(snippet)) prefetchTypes(snippet, evaluation.frame);
    return this.withContext(snippet, evaluation, async (context) => {
      const { target, interpreter, locals } = context;
      const { tree, declared } = await this.treeOf(snippet, evaluation, context);
      try {
        const datum = await interpreter.evaluate(tree);
        // A string that is only shown need not be interned, which would be a call.
        const value = await target.materialize(
          datum.tag === 'text' && !evaluation.assignedTo ? { ...datum, isConstant: false } : datum,
        );
        evaluation.pins.keep(value).catch(ifGone);
        return target.past?.doubted.size ? asPresent(value) : value;
      } catch (error) {
        if (target.past?.doubted.size && (error instanceof Raised || error instanceof Thrown))
          throw new UserError(NOT_KNOWN);
        const exception =
          error instanceof Raised && target.isReadOnly
            ? undefined
            : await target.exceptionOf(error).catch(ifUnanswered);
        throw exception ? new Thrown(await evaluation.pins.keep(exception)) : error;
      } finally {
        this.console.update(evaluation.keepsVariables ? declared : [], locals);
      }
    });
  }

  /** Checks the code in the frame, and runs none of it. */
  compile(
    snippet: Snippet,
    evaluation: Evaluation,
    variables: readonly ProbeVariable[],
  ): Promise<CompiledProbe | undefined> {
    const { frame, isRaw = false } = evaluation;
    return this.withContext(snippet, evaluation, async (context) => {
      const [{ tree }, own] = await Promise.all([this.treeOf(snippet, evaluation, context), frame.variables()]);
      // A probe would take the compiler's null for the program's, so it gets no use of such a variable.
      const usable = variables.map(async (passed) => {
        const variable = own.find(({ slot }) => slot === passed.slot);
        return variable && (await frame.mayHaveDropped(variable)) ? { ...passed, slot: -1 } : passed;
      });
      return compileProbe(tree, await Promise.all(usable), isRaw);
    });
  }

  /** For work in the target that is no evaluation. It shares their helper and what they know of classes. */
  targetOn(thread: HeldThread, home: TypeMirror, pins: PinSet, signal: AbortSignal): Target {
    return new Target(this.vm, thread, home, this.shared, pins, signal, false);
  }

  /** The field that the expression ends in, if it does. */
  field(
    snippet: Snippet,
    evaluation: Evaluation,
  ): Promise<{ info: FieldInfo; object: Reference | undefined } | undefined> {
    return this.withContext(snippet, evaluation, async ({ scope, interpreter }) => {
      const { tree } = await checkSnippet(snippet.statements, scope, undefined);
      const place = tree.kind === 'lateBound' ? await interpreter.resolved(tree) : tree;
      return place.kind === 'field' ? { info: place.field, object: await interpreter.holderOf(place) } : undefined;
    });
  }

  /** Where the value of the expression is kept, if it is a variable, a field or an element. */
  home(snippet: Snippet, evaluation: Evaluation): Promise<Home | undefined> {
    return this.withContext(snippet, evaluation, async (context) =>
      context.interpreter.homeOf((await this.treeOf(snippet, evaluation, context)).tree),
    );
  }

  /** Runs none of the text. Only plain variables and fields are looked at for their run-time type. */
  completions(before: string, evaluation: Evaluation): Promise<Completion[]> {
    const snippet = new Snippet(before);
    const peek = (value: Expr): Promise<Type | undefined> =>
      this.withContext(snippet, { ...evaluation, isReadOnly: true }, async ({ target, interpreter }) =>
        runtimeType(target, await interpreter.evaluate(value)),
      ).catch(ifUnanswered);
    const check = async (text: string, scope: Scope): Promise<unknown> =>
      checkSnippet(new Snippet(text).statements, scope, undefined);
    const offers = async ({ scope, target }: Context): Promise<Completion[]> =>
      ((await evaluation.frame.method.owner.isKotlin())
        ? await completeInKotlinFrame(before, scope, target)
        : undefined) ?? complete(before, scope, check, peek);
    return this.withContext(snippet, evaluation, offers).catch((error: unknown) => ifUnanswered(error) ?? []);
  }

  private async treeOf(
    snippet: Snippet,
    { frame, self, values, role, assignedTo, keepsVariables }: Evaluation,
    { scope: outer, target }: Context,
  ): Promise<{ tree: Expr; declared: Local[] }> {
    const byMethod = this.trees.get(snippet) ?? new WeakMap<MethodMirror, Map<string, Expr>>();
    const trees = byMethod.get(frame.method) ?? new Map<string, Expr>();
    // An edit of another class may move a member that the tree refers to.
    // What is checked for the past may read a field where the present calls a getter.
    const key = `${target.isReadOnly} ${frame.location.index} ${this.console.version} ${this.vm.types.redefinitions}`;
    const known = trees.get(key);
    if (known) return { tree: known, declared: [] };

    const asJava = async (): Promise<{ tree: Expr; declared: Local[] }> => {
      if (assignedTo) return { tree: await checkNewValue(snippet, outer, assignedTo), declared: [] };
      const { tree, scope } = await checkSnippet(snippet.statements, outer, role === 'condition' ? BOOLEAN : role);
      return { tree, declared: [...scope.locals.values()] };
    };
    const isKotlin = !self && (await frame.method.owner.isKotlin());
    const { tree, declared } = await (isKotlin
      ? checkInKotlinFrame(snippet, outer, target, assignedTo ?? role, asJava)
      : asJava());
    const taken =
      keepsVariables && declared.length > 0
        ? (await outer.env.frameVariables()).find(({ name }) => declared.some((local) => local.name === name))
        : undefined;
    if (taken)
      throw new Problem(0, `${taken.name} is already a variable of this frame. Assign to it, or choose another name.`);
    // A late-bound operation holds on to this evaluation, and the type of a value such as $old may differ next time.
    const isLasting = !contains(tree, 'lateBound') && !outer.env.variables?.hasUsedStack;
    if (role && isLasting && !values.some(({ name }) => snippet.words.has(name)))
      this.trees.set(snippet, byMethod.set(frame.method, trees.set(key, tree)));
    return { tree, declared };
  }

  private async withContext<T>(
    snippet: Snippet,
    evaluation: Evaluation,
    work: (context: Context) => Promise<T>,
  ): Promise<T> {
    const { frame, self, signal, values, isRaw, isReadOnly = false } = evaluation;
    const temporaries = new PinSet(this.vm.pins);
    const past = frame.thread.past?.();
    const target = new Target(
      this.vm,
      frame.thread,
      self ? await this.vm.types.of(self) : frame.method.owner,
      this.shared,
      temporaries,
      signal,
      isReadOnly || this.vm.agent.isReadOnly || past !== undefined,
      evaluation.isExplicit,
      past,
    );
    const checkpoints = new Checkpoints(signal);
    const typeOf = async (value: Value): Promise<Type> =>
      value.tag === 'L' && !asObject(value) ? OBJECT_TYPE : runtimeType(target, value);
    const given = new Map(values.map(({ name, value }) => [name, () => typeOf(value)]));
    const scope = rootScope({
      classes: target.classes,
      sources: this.sources,
      checkpoints,
      frame: self ? undefined : frame,
      given,
      consoleVariables: self ? new Map() : this.console.byName,
      isConsole: evaluation.keepsVariables,
      needsExactTypes: /[(?]/.test(snippet.text) || evaluation.assignedTo !== undefined,
      peek: (place) => interpreter.evaluate(place) as Promise<Value>,
    });
    const locals = this.console.values();
    const valueNamed = async (name: string): Promise<Value> =>
      values.find((each) => each.name === name)?.value ?? self ?? (await frame.thisObject()) ?? NULL;
    const interpreter = new Interpreter(target, { frame, checkpoints, locals, isRaw, given: valueNamed });
    try {
      return await abortable(work({ target, scope, interpreter, locals }), signal);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const { message } = error.located(snippet.text);
      const isOtherLanguage = !self && /\.(groovy|scala)$/.test((await frame.method.owner.sourceFile()) ?? '');
      throw new UserError(isOtherLanguage ? `${message}. Expressions are Java, also in this language.` : message);
    } finally {
      temporaries.release();
    }
  }
}
