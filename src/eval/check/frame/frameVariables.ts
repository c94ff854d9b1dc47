// The local variables at the frame's line, with the types that the source gives them: the frame's own, and those of the
// methods around a lambda or a local class.
import { STRING, typeName } from '../../../java/descriptors';
import { primitiveBoxedBy } from '../../../java/primitives';
import { asObject, type Value } from '../../../jdwp/values';
import { lazy, PromiseCache } from '../../../util/async';
import type { Frame } from '../../../vm/threads/frame';
import type { LocalVariable, MethodMirror } from '../../../vm/types/methodMirror';
import { isLambdaBody, isStatic, type FieldInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import { parseGeneric } from '../../genericSignature';
import { Problem } from '../../problem';
import type { Expr, Local } from '../../tree';
import { fromDescriptor, substitute, withImplied, type Type } from '../../types';
import type { Declared, Environment, FrameNames } from '../environment';
import { atLeast, declaredType, mayBeConstant } from '../resolve/members';
import type { Scope } from '../scope';
import { hasValue, isGivenBy, isStoredIn } from './constants';
import { classCreations, lambdaCreations, variablesAt, type Creation } from './creations';
import { creatorOf, type Search } from './creators';
import { mayDeclare, SourceTypes } from './sourceTypes';

type Described = Pick<LocalVariable, 'name' | 'signature' | 'generic'>;

/** Checking a declaration takes round trips. Hot code replace renews the methods. */
const exactTypes = new WeakMap<MethodMirror, Map<string, Type>>();

export class FrameVariables implements FrameNames {
  hasUsedStack = false;
  private readonly creations = new PromiseCache<TypeMirror, Creation[]>();
  private readonly sourceTypes = new PromiseCache<TypeMirror, SourceTypes | undefined>();

  /** `typingScope` gives a scope in which the source itself can be checked. */
  constructor(
    private readonly frame: Frame,
    private readonly env: Environment,
    private readonly typingScope: (declared: Declared) => Scope,
  ) {}

  /** Where the frame's lambda may have been made. Empty if it is none. */
  private readonly lambdaSites = lazy(async (): Promise<Creation[]> => {
    const info = await this.frame.method.info();
    return info && isLambdaBody(info) ? lambdaCreations(info) : [];
  });

  async own(name: string): Promise<Expr | undefined> {
    const { frame } = this;
    const variable = (await frame.variables()).findLast((each) => each.name === name || each.name === `val$${name}`);
    if (!variable) return undefined;
    const info = await frame.method.info();
    const isOfLambda = variable.start === 0 && info !== undefined && isLambdaBody(info);
    const described = { ...variable, name };
    const type = isOfLambda
      ? await this.capturedType(described, () => this.lambdaSites())
      : ((await this.parameterType(variable)) ?? (await this.typeOf(described, variable.name !== name)));
    return this.constantOr({ kind: 'frameLocal', variable, type }, described);
  }

  async outer(name: string, at: number, type?: TypeMirror): Promise<Expr | undefined> {
    const declaring = await this.declaring(name, await this.sitesOf(type));
    const [first] = declaring;
    // The class file cannot tell apart two lambdas on one line, and a class that is only extended is made nowhere.
    const isDeclared =
      first || (await this.isOutermostLocal(type)) ? (await this.sourceOf(this.env.home))?.declares(name) : false;
    const outOfReach = (): Problem =>
      new Problem(
        at,
        `${name} is out of reach: this ${type ? 'class' : 'lambda'} does not capture it, and the call that declared it is not known to be on the stack. Use it in the code here, or stop in that method.`,
      );
    if (!first && isDeclared) throw outOfReach();
    if (!first || isDeclared === false) return undefined;
    const creator = await this.creator(type, (site) => declaring.find((each) => each.site === site)?.variable.start);
    const { variable, site } = declaring.find((each) => each.site === creator?.site) ?? first;
    if (creator && (await creator.frame.variables()).includes(variable)) {
      this.hasUsedStack = true;
      const { frame } = creator;
      const type = await this.typeOf(variable, variable.start === 0 && isLambdaBody(site.info));
      return this.constantOr({ kind: 'frameLocal', variable, frame, type }, variable);
    }
    const constant = (await this.finalLocal(variable))?.constant;
    if (constant && (await isGivenBy(constant, variable, site.method))) return { ...constant, constantOf: name };
    throw outOfReach();
  }

  async outerNames(type?: TypeMirror): Promise<string[]> {
    const variables = await Promise.all((await this.sitesOf(type)).map(variablesAt));
    return variables.flat().flatMap(({ name }) => (name === 'this' ? [] : name));
  }

  async withInstance(wanted: TypeMirror, type?: TypeMirror): Promise<Frame | undefined> {
    const creator = await this.creator(type, ({ info }) => (!isStatic(info) && info.owner === wanted ? 0 : undefined));
    this.hasUsedStack ||= creator !== undefined;
    return creator?.frame;
  }

  /** The field in which a local class keeps a variable has no type arguments. */
  typeOfCaptured({ name, signature, owner }: FieldInfo): Promise<Type> {
    return this.capturedType({ name: name.replace('val$', ''), signature }, () => this.sitesOf(owner));
  }

  async constantField(field: FieldInfo, place: Expr | undefined): Promise<Expr | undefined> {
    const { env } = this;
    const file = mayBeConstant(field) ? await env.facts.sources.anyFileOf(field.owner) : undefined;
    if (!file || !mayDeclare(file, 'final', field.name)) return undefined;
    const className = (await field.owner.name()).replace(/^.*[.$]\d*/, '');
    const constant = (await (await this.sourceOf(field.owner))?.field(className, field.name, field.signature))
      ?.constant;
    if (!constant) return undefined;
    const value = place && (await env.facts.peek(place));
    // While a superclass's constructor runs, the field is still zero.
    const isTrue = value?.value ? await hasValue(constant, value, env.classes.vm) : await isStoredIn(constant, field);
    return isTrue ? { ...constant, constantOf: field.name, keptIn: place } : undefined;
  }

  private async creator(type: TypeMirror | undefined, wantedAt: Search['wantedAt']): ReturnType<typeof creatorOf> {
    const sites = await this.sitesOf(type);
    if (sites.length === 0) return undefined;
    const place = type && (await (await this.env.enclosing()).find(({ mirror }) => mirror === type)?.instance());
    const instance = place && asObject(await this.env.facts.peek(place));
    if (type && !instance) return undefined;
    return creatorOf(this.frame, { sites, wantedAt, instance, captured: await this.capturedValues(type) });
  }

  private async isOutermostLocal(type: TypeMirror | undefined): Promise<boolean> {
    return type !== undefined && /^[^$]*(\$\D[^$]*)*\$\d[^$]*$/.test(await type.name());
  }

  private async sitesOf(type: TypeMirror | undefined): Promise<Creation[]> {
    if (!type) return this.lambdaSites();
    return this.creations.get(type, async () => {
      const outer = /\$\d[^$]*$/.test(await type.name()) ? await this.env.outerOf(type) : undefined;
      return outer ? classCreations(type, outer) : [];
    });
  }

  private async declaring(
    name: string,
    sites: readonly Creation[],
  ): Promise<{ site: Creation; variable: LocalVariable }[]> {
    const line = sites.length > 0 ? ((await this.line()) ?? 0) : 0;
    const found = sites.map(async (site) => {
      const variable = (await variablesAt(site)).find((each) => each.name === name);
      // A local class is made further down than it is written, and does not see what is declared between.
      const isEarlier = variable && ((await site.method.lineBefore(variable.start)) ?? 0) <= line;
      return variable && (isEarlier || (variable.start === 0 && !isLambdaBody(site.info))) ? [{ site, variable }] : [];
    });
    return (await Promise.all(found)).flat();
  }

  /** What the lambda or the instance has of the variables around it, by their names there. */
  private async capturedValues(type: TypeMirror | undefined): Promise<Map<string, Value>> {
    const { frame } = this;
    const self = await frame.thisObject();
    if (!type) {
      const variables = (await frame.variables()).filter(({ start }) => start === 0);
      const values = await Promise.all(variables.map(async (each) => [each.name, await frame.get(each)] as const));
      return new Map(self ? [...values, ['this', self]] : values);
    }
    const fields =
      self && type === this.env.home ? (await type.fields()).filter(({ name }) => /^(val|this)\$/.test(name)) : [];
    const values = self && fields.length > 0 ? await frame.thread.vm.heap.fields(self, fields) : [];
    return new Map(fields.map(({ name }, at) => [name.replace(/^val\$|\$\d+$/, ''), values[at] as Value]));
  }

  /** The method that declares a variable has the type arguments that its copy lacks. */
  private async capturedType(variable: Described, sites: () => Promise<Creation[]>): Promise<Type> {
    if (variable.generic || isPlain(variable.signature)) return this.typeOf(variable, false);
    const declaring = await this.declaring(variable.name, await sites());
    const origins = declaring.filter(({ site, variable: { start } }) => start > 0 || !isLambdaBody(site.info));
    const generics = new Set(
      origins.flatMap((each) => (each.variable.signature === variable.signature ? [each.variable.generic] : [])),
    );
    return this.typeOf(
      { ...variable, generic: generics.size === 1 ? [...generics][0] : undefined },
      generics.size !== 1,
    );
  }

  /** Without -g, only the method's signature has the type arguments of its parameters. */
  private async parameterType(variable: LocalVariable): Promise<Type | undefined> {
    const { frame, env } = this;
    if (await frame.method.variables()) return undefined;
    const [info, variables] = await Promise.all([frame.method.info(), frame.variables()]);
    const parameters = parseGeneric(info?.generic, env.home)?.parameters;
    const type = parameters?.length === variables.length ? parameters[variables.indexOf(variable)] : undefined;
    return type && atLeast(substitute(type, await env.typeVariables()), fromDescriptor(variable.signature, env.home));
  }

  /** The class file has no type arguments for a variable that `mayHaveLost` them, and no intersection for a `var`. */
  private async typeOf(variable: Described, mayHaveLost: boolean): Promise<Type> {
    const { env, frame } = this;
    const { name, signature, generic } = variable;
    const hasVariables = /(^|[<;[+-])T/.test(generic ?? '');
    const declared = declaredType(variable, env.home, hasVariables ? await env.typeVariables() : new Map());
    if (generic || isPlain(signature)) return declared;
    const fallback = mayHaveLost ? withImplied(declared, 'lost') : declared;
    const file = env.facts.needsExactTypes ? await env.source() : undefined;
    if (!file || (!mayHaveLost && !mayDeclare(file, 'var', name))) return fallback;
    const known = exactTypes.get(frame.method) ?? new Map<string, Type>();
    const key = `${frame.location.index} ${name}`;
    const exact = known.get(key) ?? (await (await this.sourceOf(env.home))?.local(name, signature))?.type;
    if (exact) exactTypes.set(frame.method, known.set(key, exact));
    return exact ?? withImplied(declared, 'lost');
  }

  private async constantOr(place: Expr, variable: Described): Promise<Expr> {
    const constant = (await this.finalLocal(variable))?.constant;
    const isTrue = constant && (await hasValue(constant, await this.env.facts.peek(place), this.env.classes.vm));
    return isTrue ? { ...constant, constantOf: variable.name, keptIn: place } : place;
  }

  private async finalLocal({ name, signature }: Described): Promise<Local | undefined> {
    const file = signature.length === 1 || signature === STRING ? await this.env.source() : undefined;
    return file && mayDeclare(file, 'final', name)
      ? (await this.sourceOf(this.env.home))?.local(name, signature)
      : undefined;
  }

  private sourceOf(type: TypeMirror): Promise<SourceTypes | undefined> {
    return this.sourceTypes.get(type, async () => {
      const [file, own, line = 0] = await Promise.all([
        this.env.facts.sources.anyFileOf(type),
        this.env.source(),
        this.line(),
      ]);
      return (
        file &&
        new SourceTypes(file, file.path === own?.path ? line : 0, this.typingScope, (name) => this.compiledType(name))
      );
    });
  }

  /** What the class file says of a variable, if that is all. It outweighs a source that may have been edited. */
  private async compiledType(name: string): Promise<Type | undefined> {
    const around = await this.declaring(name, await this.lambdaSites());
    const all = [...(await this.frame.variables()), ...around.map(({ variable }) => variable)];
    const variable = all.find((each) => each.name === name && each.generic);
    return variable && this.typeOf(variable, false);
  }

  private line(): Promise<number | undefined> {
    return this.frame.method.lineAt(this.frame.location.index);
  }
}

/** Its descriptor says all that there is to say. */
function isPlain(descriptor: string): boolean {
  const element = descriptor.replace(/^\[+/, '');
  return element.length === 1 || element === STRING || primitiveBoxedBy(typeName(element)) !== undefined;
}
