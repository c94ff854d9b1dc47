// What a class or a file declares, whether that is read from Kotlin's metadata, from Java's signatures or from a table.
import type { MethodInfo } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import type { Expr } from '../../tree';
import { show, substitute, type Bindings, type KClassType, type KType, type TypeParameter } from '../types/types';
import type { KValue } from '../values';

export const CONSTRUCTOR = '<init>';

export interface Parameter {
  /** Empty for Java's. */
  readonly name: string;
  readonly type: KType;
  readonly hasDefault?: boolean;
  /** `type` is then the array's. */
  readonly isVararg?: boolean;
}

/** A use of a declaration, once it has been chosen. */
export interface Use {
  readonly classes: Classes;
  readonly at: number;
  /** The instance of the class that declares it. */
  readonly dispatch?: KValue;
  /** What it extends. */
  readonly receiver?: KValue;
  /** One for each parameter, undefined where the default applies. */
  readonly args: readonly (KValue | undefined)[];
  readonly typeArguments: readonly KType[];
  readonly returns: KType;
  readonly isSuper?: boolean;
  /** That of the suspend function or lambda in which it stands. */
  readonly continuation: () => Promise<Expr | undefined>;
}

/** A function, a constructor or a property. */
export interface Callable {
  readonly name: string;
  readonly isProperty?: boolean;
  readonly typeParameters: readonly TypeParameter[];
  readonly receiver?: KType;
  readonly parameters: readonly Parameter[];
  readonly returns: KType;
  readonly isStatic?: boolean;
  readonly isFromJava?: boolean;
  /** Its author has not offered it, so any other of its name comes first. */
  readonly isPrivate?: boolean;
  /** For an instance member, the class that declares it. */
  readonly owner?: string;
  readonly isVar?: boolean;
  readonly method?: MethodInfo;
  lower(use: Use): Promise<KValue>;
  assign?(use: Use, value: KValue): Promise<Expr>;
}

export interface Declarations {
  named(name: string): Promise<readonly Callable[]>;
  /** For completions. */
  names(): Promise<readonly string[]>;
}

export interface ClassFacts extends Declarations {
  readonly typeParameters: readonly TypeParameter[];
  readonly supertypes: readonly KClassType[];
  readonly isFinal: boolean;
  readonly isObject?: boolean;
  readonly isInner?: boolean;
  /** The name of the static field that holds it, and of its class. */
  readonly companion?: string;
}

/** With the type arguments of its class put in. */
export function asMember(callable: Callable, bindings: Bindings): Callable {
  const put = (type: KType): KType => substitute(type, bindings, callable.typeParameters);
  return {
    ...callable,
    typeParameters: callable.typeParameters.map((each) => ({ ...each, bounds: each.bounds.map(put) })),
    receiver: callable.receiver && put(callable.receiver),
    parameters: callable.parameters.map((each) => ({ ...each, type: put(each.type) })),
    returns: put(callable.returns),
  };
}

export function describe({ name, receiver, parameters, returns, isProperty }: Callable): string {
  const listed = parameters.map(
    (each) =>
      `${each.isVararg ? 'vararg ' : ''}${each.name && `${each.name}: `}${show(each.type)}${each.hasDefault ? ' = …' : ''}`,
  );
  const head = (receiver ? `${show(receiver)}.` : '') + (name === CONSTRUCTOR ? show(returns) : name);
  return isProperty ? `${head}: ${show(returns)}` : `${head}(${listed.join(', ')})`;
}
