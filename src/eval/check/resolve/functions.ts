// Functional interfaces (JLS 9.8, 9.9).
import { Access } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { isStatic, type MethodInfo } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { erasure, intersection, partsOfType, STAND_IN, substitute, type ClassType, type Type } from '../../types';
import { methodsOf, type Signature } from './members';

const OBJECT_METHODS = /^(equals\(Ljava\/lang\/Object;\)|hashCode\(\)|toString\(\))/;

/** The interface that a lambda implements where this one is declared: it has no wildcards. */
export async function groundType(classes: Classes, type: ClassType): Promise<ClassType> {
  const parts = await mapInOrder(partsOfType(type), async (part): Promise<ClassType> => {
    if (!part.args.some(({ kind }) => kind === 'wildcard')) return part;
    const formals = await classes.formals(part);
    const ground = (arg: Type, position: number): Type =>
      arg.kind !== 'wildcard'
        ? arg
        : (arg.bound ?? erasure(substitute(formals[position]?.bound ?? STAND_IN, new Map())));
    return { ...part, args: part.args.map(ground) };
  });
  return intersection(parts) as ClassType;
}

/** The one abstract method of a functional interface. */
export async function functionOf(classes: Classes, type: Type): Promise<Signature | undefined> {
  if (type.kind !== 'class' || !(await classes.mirror(type)).isInterface) return undefined;
  const counts = (method: MethodInfo): boolean =>
    method.owner.isInterface && !isStatic(method) && !OBJECT_METHODS.test(method.name + method.signature);
  const isAbstract = ({ modifiers }: MethodInfo): boolean => (modifiers & Access.abstract) !== 0;
  const ground = await groundType(classes, type);
  const declared = await Promise.all((await classes.supertypes(ground)).map(({ mirror }) => mirror.methods()));
  const names = new Set(declared.flat().flatMap((method) => (counts(method) && isAbstract(method) ? method.name : [])));
  const methods = await methodsOf(classes, ground, (method) => names.has(method.name) && counts(method));
  const [first, ...others] = methods.filter(({ info }) => isAbstract(info));
  return others.length === 0 ? first : undefined;
}
