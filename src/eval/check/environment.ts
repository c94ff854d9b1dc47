import { classDescriptor } from '../../java/descriptors';
import { NULL, type Value } from '../../jdwp/values';
import type { SourceFile } from '../../sources/sourceFile';
import type { SourceFinder } from '../../sources/sourceFinder';
import { lazy } from '../../util/async';
import type { Frame } from '../../vm/threads/frame';
import type { LocalVariable } from '../../vm/types/methodMirror';
import { isLambdaBody, isStatic, type FieldInfo, type TypeMirror } from '../../vm/types/typeMirror';
import type { Checkpoints } from '../checkpoints';
import type { Classes } from '../classes';
import { parseGeneric } from '../genericSignature';
import type { Expr, Local } from '../tree';
import { classTypeOf, type Bindings, type ClassType, type Type } from '../types';
import { declaredVariables } from '../typeVariables';
import { hostsOf } from './frame/creations';

/** A class whose members are in scope, and the way to its instance if there is one. */
export interface Enclosing {
  readonly type: ClassType;
  /** Its code has none of the variables and instances around the class. */
  readonly isStatic?: boolean;
  /** Looking for it may take a walk down the stack. */
  instance(): Promise<Expr | undefined>;
}

/** The variables at the frame's line. `type` is a local class around it, and with none, its lambda is meant. */
export interface FrameNames {
  /** The code has used another frame, so its tree is of no use at a later stop. */
  readonly hasUsedStack: boolean;
  own(name: string): Promise<Expr | undefined>;
  /** A variable of the methods around the lambda or the class, which that has not captured. */
  outer(name: string, at: number, type?: TypeMirror): Promise<Expr | undefined>;
  outerNames(type?: TypeMirror): Promise<string[]>;
  /** The frame whose `this` is the instance of `wanted` around the lambda or the class. */
  withInstance(wanted: TypeMirror, type?: TypeMirror): Promise<Frame | undefined>;
  typeOfCaptured(field: FieldInfo): Promise<Type>;
  /** The constant that a field with no object before it is, if any. `place` reads it, where there is an instance. */
  constantField(field: FieldInfo, place: Expr | undefined): Promise<Expr | undefined>;
}

/** Finds a local variable of the program's source, for a name at this offset in it. */
export type Declared = (name: string, at: number) => Promise<Expr | undefined>;

export interface EnvironmentFacts {
  readonly classes: Classes;
  readonly sources: SourceFinder;
  readonly checkpoints: Checkpoints;
  /** Undefined when the code runs on an object, as a renderer does. */
  readonly frame: Frame | undefined;
  readonly given: ReadonlyMap<string, () => Promise<Type>>;
  readonly consoleVariables: ReadonlyMap<string, Local>;
  /** Only there do they hide the program's fields. */
  readonly isConsole?: boolean;
  /** The code has a call or a choice, for which a variable's type is worth looking up in the source. */
  readonly needsExactTypes?: boolean;
  /** Set when it is the program's source that is checked, for its types alone. */
  readonly declared?: Declared;
  /** Reads a field or a variable while the code is being checked. */
  peek(place: Expr): Promise<Value>;
}

/** The place in the program at which the code is taken to be written. Each fact is fetched only if a name needs it. */
export class Environment {
  readonly classes: Classes;
  readonly home: TypeMirror;
  /** Undefined where the frame's variables are not in scope. */
  variables: FrameNames | undefined;

  constructor(readonly facts: EnvironmentFacts) {
    this.classes = facts.classes;
    this.home = facts.classes.home;
  }

  readonly source = lazy((): Promise<SourceFile | undefined> => this.facts.sources.anyFileOf(this.home));

  async frameVariables(): Promise<readonly LocalVariable[]> {
    return (await this.facts.frame?.variables()) ?? [];
  }

  /** The class of the frame, then the classes around it. */
  readonly enclosing = lazy(async (): Promise<(Enclosing & { mirror: TypeMirror })[]> => {
    const all: (Enclosing & { mirror: TypeMirror })[] = [];
    for (let next: TypeMirror | undefined = this.home; next; next = await this.outerOf(next)) {
      const [mirror, inner] = [next, all.at(-1)];
      const type: ClassType = { ...(await classTypeOf(mirror)), implied: 'own' };
      const find = async (): Promise<Expr | undefined> => {
        if (this.facts.declared) return { kind: 'known', value: NULL, type };
        return inner ? this.outerInstance(type, mirror, inner) : this.self(type);
      };
      all.push({ type, mirror, instance: lazy(find) });
    }
    return all;
  });

  /** The type variables in scope. */
  readonly typeVariables = lazy(async (): Promise<Bindings> => {
    const [enclosing, info] = await Promise.all([this.enclosing(), this.facts.frame?.method.info()]);
    const [ofClasses, hosts] = await Promise.all([
      Promise.all(enclosing.map(({ mirror }) => mirror.generic())),
      info && isLambdaBody(info) ? hostsOf(info) : [],
    ]);
    const generics = [...ofClasses.reverse(), ...hosts.map(({ generic }) => generic), info?.generic];
    return generics.reduce(
      (around: Bindings, generic) => declaredVariables(parseGeneric(generic, this.home)?.formals ?? [], around),
      new Map(),
    );
  });

  async outerOf(type: TypeMirror): Promise<TypeMirror | undefined> {
    const outerName = /^([^/]*[^.$])\$[^.$/]+$/.exec(await type.name())?.[1];
    return outerName === undefined ? undefined : this.classes.find(classDescriptor(outerName), type);
  }

  /** A lambda that does not use `this` is compiled as a static method. */
  private async self(type: ClassType): Promise<Expr | undefined> {
    const { frame } = this.facts;
    const info = await frame?.method.info();
    const hasThis = !frame || (info ? !isStatic(info) : (await frame.thisObject()) !== undefined);
    const creator = hasThis ? undefined : await this.variables?.withInstance(this.home);
    return hasThis || creator ? { kind: 'given', name: 'this', frame: creator, type } : undefined;
  }

  /** A constructor has it as a parameter before the field is set. Since Java 18, a class that never uses it has no field. */
  private async outerInstance(
    type: ClassType,
    mirror: TypeMirror,
    inner: Enclosing & { mirror: TypeMirror },
  ): Promise<Expr | undefined> {
    const isOuter = ({ name, signature }: Pick<LocalVariable, 'name' | 'signature'>): boolean =>
      name.startsWith('this$') && signature === type.descriptor;
    const variable = inner.mirror === this.home ? (await this.frameVariables()).find(isOuter) : undefined;
    if (variable) return { kind: 'frameLocal', variable, type };
    const field = (await inner.mirror.fields()).find(isOuter);
    const target = field && (await inner.instance());
    if (field && target) return { kind: 'field', target, field, type };
    const frame = await this.variables?.withInstance(mirror, inner.mirror);
    return frame && { kind: 'given', name: 'this', frame, type };
  }
}
