import { classDescriptor } from '../../java/descriptors';
import type { SourceFile } from '../../sources/sourceFile';
import type { SourceFinder } from '../../sources/sourceFinder';
import { lazy } from '../../util/async';
import type { Frame } from '../../vm/frame';
import type { LocalVariable } from '../../vm/methodMirror';
import { isLambdaBody, isStatic, type TypeMirror } from '../../vm/typeMirror';
import type { Classes } from '../classes';
import { parseGeneric } from '../genericSignature';
import type { Pace } from '../pace';
import type { Expr, Local } from '../tree';
import { classTypeOf, fromDescriptor, substitute, UNKNOWN, type Bindings, type Type } from '../types';
import { declaredType } from './members';

/** A class whose members are in scope, and the way to its instance if there is one. */
export interface Enclosing {
  readonly type: TypeMirror;
  readonly instance: Expr | undefined;
}

export interface SiteFacts {
  readonly classes: Classes;
  readonly sources: SourceFinder;
  readonly pace: Pace;
  /** Undefined when the code runs on an object, as a renderer does. */
  readonly frame: Frame | undefined;
  readonly given: ReadonlyMap<string, () => Promise<Type>>;
  readonly consoleVariables: ReadonlyMap<string, Local>;
}

/** The place in the program at which the code is taken to be written. Each fact is fetched only if a name needs it. */
export class Site {
  readonly classes: Classes;
  readonly home: TypeMirror;

  constructor(readonly facts: SiteFacts) {
    this.classes = facts.classes;
    this.home = facts.classes.home;
  }

  readonly source = lazy((): Promise<SourceFile | undefined> => this.facts.sources.fileOf(this.home));

  async frameVariables(): Promise<readonly LocalVariable[]> {
    return (await this.facts.frame?.variables()) ?? [];
  }

  async frameVariable(name: string): Promise<Expr | undefined> {
    const variable = (await this.frameVariables()).findLast((each) => each.name === name);
    if (!variable) return undefined;
    const generic = variable.generic || (await this.genericOfCaptured(variable));
    const bindings = generic && /(^|[<;[+-])T/.test(generic) ? await this.typeVariables() : new Map<string, Type>();
    return { kind: 'frameLocal', variable, type: declaredType({ ...variable, generic }, this.home, bindings) };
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
    const [enclosing, info] = await Promise.all([this.enclosing(), this.facts.frame?.method.info()]);
    const generics = [...(await Promise.all(enclosing.map(({ type }) => type.generic()))).reverse(), info?.generic];
    const formals = generics.flatMap((generic) => parseGeneric(generic, this.home)?.formals ?? []);
    return new Map(
      formals.map(({ name, bound }) => [name, bound.kind === 'class' ? substitute(bound, new Map()) : UNKNOWN]),
    );
  });

  async outerOf(type: TypeMirror): Promise<TypeMirror | undefined> {
    const outerName = /^([^/]*[^.$])\$[^.$/]+$/.exec(await type.name())?.[1];
    return outerName === undefined ? undefined : this.classes.find(classDescriptor(outerName), type);
  }

  /** A lambda's own table gives what it captured without type arguments. The method that it is written in has them. */
  private async genericOfCaptured({ name, signature }: LocalVariable): Promise<string | undefined> {
    const info = await this.facts.frame?.method.info();
    if (!info || !isLambdaBody(info) || !signature.endsWith(';')) return undefined;
    const hostName = info.name.replace(/^lambda\$|(\$[\da-f]{8})?\$\d+$/g, '').replace(/^new$/, '<init>');
    const hosts = (await this.home.methods()).filter((method) => method.name === hostName);
    const tables = await Promise.all(hosts.map(({ id }) => this.home.method(id).variables()));
    const generics = new Set(
      tables
        .flat()
        .filter((each) => each?.name === name && each.signature === signature)
        .map((each) => each?.generic),
    );
    return generics.size === 1 ? [...generics][0] : undefined;
  }
}
