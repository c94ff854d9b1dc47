import type { Instruction } from '../../java/classfile/bytecode';
import { classDescriptor } from '../../java/descriptors';
import type { SourceFile } from '../../sources/sourceFile';
import type { SourceFinder } from '../../sources/sourceFinder';
import { lazy } from '../../util/async';
import type { Frame } from '../../vm/threads/frame';
import { codeOf, type LocalVariable, type MethodMirror } from '../../vm/types/methodMirror';
import { isLambdaBody, isStatic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../vm/types/typeMirror';
import type { Checkpoints } from '../checkpoints';
import type { Classes } from '../classes';
import { parseGeneric } from '../genericSignature';
import type { Expr, Local } from '../tree';
import { classTypeOf, fromDescriptor, substitute, upperBound, type Bindings, type Type } from '../types';
import { atLeast, declaredType } from './resolve/members';

/** A class whose members are in scope, and the way to its instance if there is one. */
interface Enclosing {
  readonly type: TypeMirror;
  readonly instance: Expr | undefined;
}

interface EnvironmentFacts {
  readonly classes: Classes;
  readonly sources: SourceFinder;
  readonly checkpoints: Checkpoints;
  /** Undefined when the code runs on an object, as a renderer does. */
  readonly frame: Frame | undefined;
  readonly given: ReadonlyMap<string, () => Promise<Type>>;
  readonly consoleVariables: ReadonlyMap<string, Local>;
  /** Only there do they hide the program's fields. */
  readonly isConsole?: boolean;
}

/** The place in the program at which the code is taken to be written. Each fact is fetched only if a name needs it. */
export class Environment {
  readonly classes: Classes;
  readonly home: TypeMirror;

  constructor(readonly facts: EnvironmentFacts) {
    this.classes = facts.classes;
    this.home = facts.classes.home;
  }

  readonly source = lazy((): Promise<SourceFile | undefined> => this.facts.sources.anyFileOf(this.home));

  async frameVariables(): Promise<readonly LocalVariable[]> {
    return (await this.facts.frame?.variables()) ?? [];
  }

  async frameVariable(name: string): Promise<Expr | undefined> {
    const variable = (await this.frameVariables()).findLast((each) => each.name === name);
    if (!variable) return undefined;
    const mayHaveLostIt = !variable.generic && variable.signature.endsWith(';');
    const generic = mayHaveLostIt ? await genericAt(await this.lambdaCreations(), variable) : variable.generic;
    const parameter = generic ? undefined : await this.parameterType(variable);
    return {
      kind: 'frameLocal',
      variable,
      type: parameter ?? (await this.typeOf({ ...variable, generic }, this.home)),
    };
  }

  /** The field in which a local class keeps a variable has no type arguments. The method that creates it has them. */
  async typeOfCaptured({ name, signature, owner }: FieldInfo): Promise<Type> {
    const [outer, className] = await Promise.all([this.outerOf(owner), owner.name()]);
    const [methods = [], pool] = signature.endsWith(';')
      ? await Promise.all([outer?.methods(), outer?.constantPool()])
      : [];
    const creations = await locationsOf(
      methods,
      (each) => each.name === 'new' && pool?.className(each.constant) === className,
    );
    const generic = await genericAt(creations, { name: name.replace('val$', ''), signature });
    return this.typeOf({ signature, generic }, owner);
  }

  /** The class of the frame, then the classes around it. */
  readonly enclosing = lazy(async (): Promise<Enclosing[]> => {
    const info = await this.facts.frame?.method.info();
    const hasThis = !this.facts.frame || (info ? !isStatic(info) : (await this.facts.frame.thisObject()) !== undefined);
    const all: Enclosing[] = [
      {
        type: this.home,
        instance: hasThis ? { kind: 'given', name: 'this', type: await classTypeOf(this.home) } : undefined,
      },
    ];
    for (const { type, instance } of all) {
      const outer = await this.outerOf(type);
      const field = outer && (await type.fields()).find(({ name }) => name.startsWith('this$'));
      if (outer)
        all.push({
          type: outer,
          instance: instance &&
            field && { kind: 'field', target: instance, field, type: fromDescriptor(field.signature, type) },
        });
    }
    return all;
  });

  /** The type variables in scope, each as its bound: the JVM does not know what they stand for. */
  readonly typeVariables = lazy(async (): Promise<Bindings> => {
    const [enclosing, info, hosts] = await Promise.all([
      this.enclosing(),
      this.facts.frame?.method.info(),
      this.hosts(),
    ]);
    const ofClasses = await Promise.all(enclosing.map(({ type }) => type.generic()));
    const generics = [...ofClasses.reverse(), ...hosts.map(({ generic }) => generic), info?.generic];
    const formals = generics.flatMap((generic) => parseGeneric(generic, this.home)?.formals ?? []);
    const resolved = (known: Bindings): Bindings =>
      new Map(formals.map(({ name, bound }) => [name, upperBound(substitute(bound, known))]));
    // A bound may mention other variables.
    return resolved(resolved(new Map()));
  });

  async outerOf(type: TypeMirror): Promise<TypeMirror | undefined> {
    const outerName = /^([^/]*[^.$])\$[^.$/]+$/.exec(await type.name())?.[1];
    return outerName === undefined ? undefined : this.classes.find(classDescriptor(outerName), type);
  }

  /** The methods in which the frame's lambda may be written. Its own table gives what it captured without type arguments. */
  private readonly hosts = lazy(async (): Promise<MethodInfo[]> => {
    const info = await this.facts.frame?.method.info();
    if (!info || !isLambdaBody(info)) return [];
    const hostName = info.name.replace(/^lambda\$|(\$[\da-f]{8})?\$\d+$/g, '').replace(/^new$/, '<init>');
    return (await this.home.methods()).filter((method) => method.name === hostName);
  });

  /** Where the frame's lambda may have been made: the last lambda expressions that start before its code. */
  private readonly lambdaCreations = lazy(async (): Promise<CodeLocation[]> => {
    const locations = await locationsOf(await this.hosts(), ({ name }) => name === 'invokedynamic');
    if (locations.length === 0) return [];
    const start = (await this.facts.frame?.method.lineAt(0)) ?? 0;
    const lines = await Promise.all(locations.map(async ({ method, index }) => (await method.lineAt(index)) ?? 0));
    const last = Math.max(...lines.filter((line) => line <= start));
    return locations.filter((_, position) => lines[position] === last);
  });

  /** Without -g, only the method's signature has the type arguments of its parameters. */
  private async parameterType(variable: LocalVariable): Promise<Type | undefined> {
    const method = this.facts.frame?.method;
    if (!method || (await method.variables())) return undefined;
    const [info, variables] = await Promise.all([method.info(), this.frameVariables()]);
    const parameters = parseGeneric(info?.generic, this.home)?.parameters;
    const type = parameters?.length === variables.length ? parameters[variables.indexOf(variable)] : undefined;
    return type && atLeast(substitute(type, await this.typeVariables()), fromDescriptor(variable.signature, this.home));
  }

  private async typeOf(variable: { signature: string; generic?: string }, owner: TypeMirror): Promise<Type> {
    const hasVariables = /(^|[<;[+-])T/.test(variable.generic ?? '');
    return declaredType(variable, owner, hasVariables ? await this.typeVariables() : new Map());
  }
}

interface CodeLocation {
  readonly method: MethodMirror;
  readonly index: number;
}

async function locationsOf(
  methods: readonly MethodInfo[],
  wanted: (instruction: Instruction) => boolean,
): Promise<CodeLocation[]> {
  const locations = methods.map(async ({ owner, id }) => {
    const method = codeOf({ owner, id });
    return (await method.instructions()).filter(wanted).map(({ index }) => ({ method, index }));
  });
  return (await Promise.all(locations)).flat();
}

/** The generic signature of the variable that is in scope at these locations, if they agree on one. */
async function genericAt(
  locations: readonly CodeLocation[],
  wanted: Pick<LocalVariable, 'name' | 'signature'>,
): Promise<string | undefined> {
  const generics = locations.map(
    async ({ method, index }) =>
      (await method.variables())?.find(
        ({ name, signature, start, length }) =>
          name === wanted.name && signature === wanted.signature && start <= index && index < start + length,
      )?.generic,
  );
  const known = new Set((await Promise.all(generics)).filter(Boolean));
  return known.size === 1 ? [...known][0] : undefined;
}
