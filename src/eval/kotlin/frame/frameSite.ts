import { lazy, mapInOrder } from '../../../util/async';
import { required } from '../../../util/errors';
import type { Scope as JavaScope } from '../../check/scope';
import type { Target } from '../../run/target';
import { read, type Datum, type Expr, type Local } from '../../tree';
import type { Tiers } from '../calls/resolution';
import { check } from '../check/checker';
import { withObservedType } from '../check/late';
import { Scope, type Candidate, type Receiver, type Site, type State } from '../check/scope';
import { placeOf } from '../check/variables';
import { Library } from '../declarations/library';
import { OutOfReach } from '../problems';
import type { Node } from '../syntax/ast';
import { hasUnknown, type KType } from '../types/types';
import type { KValue } from '../values';
import { ClassNames } from './classNames';
import { Facades } from './facades';
import { localFunctions } from './localFunctions';
import { Observer } from './observation';
import { FramePlace } from './place';
import { receiversOf } from './receivers';
import { continuationOf } from './slots';
import { SourceTypes } from './sourceTypes';
import { TopLevel } from './topLevel';
import { erasedType, FrameVariables } from './variables';

/** What Kotlin knows of a variable of the console that its type in the tree cannot say. */
export const consoleTypes = new WeakMap<Local, Pick<KValue, 'type' | 'isVar'>>();

const NO_SCRIPT: State['script'] = { assigned: new Set(), shared: new Set() };

/** A stopped frame of Kotlin's. `java` has what does not depend on the language. */
export class FrameSite implements Site {
  readonly library: Library;
  readonly place: FramePlace;
  readonly facades: Facades;
  readonly unqualified: TopLevel;
  hasGuessed = false;
  private readonly variables: FrameVariables;
  private readonly classNames: ClassNames;

  constructor(
    private readonly java: JavaScope,
    private readonly target: Target,
  ) {
    const { frame, sources } = java.env.facts;
    this.library = new Library(target.classes);
    this.place = new FramePlace(required(frame, 'frame'), target.classes, sources);
    this.variables = new FrameVariables(this.place, this.library, this.source);
    this.facades = new Facades(this.place, this.library, target);
    this.classNames = new ClassNames(this.place, this.library, this.facades, java);
    this.unqualified = new TopLevel(this.place, this.library, this.facades, this.classNames);
  }

  private readonly source = lazy(async (): Promise<SourceTypes | undefined> => {
    const file = await this.place.file();
    return file && new SourceTypes(file, (typingAt) => this.scope({ typingAt, isCompiled: true }));
  });

  private readonly ownReceivers = lazy(() => receiversOf(this.place, this.variables, this.library));

  scope(state: Partial<State>): Scope {
    return new Scope(this, { script: NO_SCRIPT, facts: new Map(), receivers: [], loops: [], ...state });
  }

  async check(node: Node, scope: Scope, expected: KType | undefined): Promise<KValue> {
    await this.java.env.facts.checkpoints.check(node);
    await scope.state.spy?.(node, scope);
    return check(node, scope, expected);
  }

  async variable(name: string, scope: Scope): Promise<KValue | undefined> {
    const { given, consoleVariables } = this.java.env.facts;
    const type = await given.get(name)?.();
    if (type) return { expr: { kind: 'given', name, type }, type: await erasedType(type, this.library), path: name };
    const local = scope.state.typingAt === undefined ? consoleVariables.get(name) : undefined;
    const own = await this.variables.named(name, scope).catch((error: unknown) => {
      if (!local || !(error instanceof OutOfReach)) throw error;
    });
    const value = own ?? (local && (await this.consoleVariable(name, local, scope)));
    return value && { ...value, path: scope.state.script.assigned.has(name) ? undefined : name };
  }

  /** Only in the console itself does it hide a property of the program's. */
  private async consoleVariable(name: string, local: Local, scope: Scope): Promise<KValue | undefined> {
    const members = this.java.env.facts.isConsole
      ? []
      : await mapInOrder(await this.ownReceivers(), ({ value }) => this.library.members(value.type, name));
    if (members.flat().some(({ isProperty }) => isProperty)) return undefined;
    const { type, isVar } = consoleTypes.get(local) ?? {
      type: await erasedType(local.type, this.library),
      isVar: undefined,
    };
    return { ...placeOf(read(local), type, scope), isVar };
  }

  async variableNames(): Promise<string[]> {
    const { given, consoleVariables } = this.java.env.facts;
    return [...(await this.variables.names()), ...given.keys(), ...consoleVariables.keys()].filter(
      (name) => !name.includes(' '),
    );
  }

  localFunctions(name: string): Promise<readonly Candidate[]> {
    return localFunctions(name, this.place, this.library);
  }

  private readonly observedReceivers = lazy(async (): Promise<Receiver[]> =>
    mapInOrder(await this.ownReceivers(), async ({ labels, value }) => {
      const { isReadOnly } = this.target;
      if (
        value.expr.kind === 'sequence' ||
        (value.expr.kind === 'field' && !value.expr.target) ||
        !(isReadOnly || hasUnknown(value.type))
      )
        return { labels, value };
      // In a hover, only the object's own class tells whether a getter just reads a field.
      const expr: Expr = isReadOnly
        ? { kind: 'known', value: await this.peek(value.expr), type: value.expr.type }
        : value.expr;
      return { labels, value: await withObservedType({ ...value, expr }, this.scope({})) };
    }),
  );

  receivers({ state }: Scope): Promise<readonly Receiver[]> {
    const mayLook = state.typingAt === undefined && (state.isObserving === true || this.target.isReadOnly);
    return mayLook ? this.observedReceivers() : this.ownReceivers();
  }

  async *topLevel(name: string, extended: KType | undefined, isLastResort: boolean): Tiers {
    if (!isLastResort) yield* this.unqualified.tiers(name, extended);
    else if (!this.target.isReadOnly) yield* this.unqualified.lastResort(name);
  }

  inPackage(packageName: string, name: string): Promise<readonly Candidate[]> {
    return this.unqualified.qualified(packageName, name);
  }

  classNamed(name: string): Promise<KType | undefined> {
    return this.classNames.named(name);
  }

  nestedClass(owner: KType, name: string): Promise<KType | undefined> {
    return this.classNames.nested(owner, name);
  }

  async isInside(className: string): Promise<boolean> {
    const outermost = (name: string): string => name.replace(/\$.*/, '').replaceAll('/', '.');
    return outermost(className) === outermost(await this.place.className());
  }

  continuation(): Promise<Expr | undefined> {
    return continuationOf(this.place.frame, this.library.classes);
  }

  peek(place: Expr): Promise<Datum> {
    return this.java.env.facts.peek(place);
  }

  observed(type: KType, value: Datum): Promise<KType> {
    return new Observer(this.target, this.library).refined(type, value);
  }
}
