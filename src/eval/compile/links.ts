// How the helper classes in jvm/runtime are told which member or class is meant.
import { isStatic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../vm/types/typeMirror';
import { descriptorOf, innermostElement, type Type } from '../types';

export interface Link {
  /** Kind, name and descriptor, separated by semicolons. */
  readonly text: string;
  /** The member's class, or the class whose loader resolves a type. Undefined stands for the frame's class. */
  readonly owner: TypeMirror | undefined;
}

export function methodLink(method: MethodInfo, nonVirtual = false): Link {
  if (method.added) return methodLink(method.added.entry);
  const kind = method.name === '<init>' ? 'new' : isStatic(method) ? 'static' : nonVirtual ? 'special' : 'virtual';
  return { text: `${kind};${method.name};${method.signature}`, owner: method.owner };
}

export function typeLink(type: Type): Link {
  if (type.kind === 'class' && type.mirror) return { text: 'itself', owner: type.mirror };
  const element = innermostElement(type);
  return { text: `type;;()${descriptorOf(type)}`, owner: element.kind === 'class' ? element.seenFrom : undefined };
}

export function fieldLink(field: FieldInfo, access: 'get' | 'set'): Link {
  if (field.added) return methodLink(access === 'get' ? field.added.getter : field.added.setter);
  return { text: `${access}${isStatic(field) ? 'Static' : ''};${field.name};()${field.signature}`, owner: field.owner };
}
