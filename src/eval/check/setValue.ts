// Set Value: what a row of the variables view may be given.
import { widens, type PrimitiveTag } from '../../java/primitives';
import type { TypeMirror } from '../../vm/types/typeMirror';
import { ifUnanswered } from '../classes';
import { Snippet } from '../snippet';
import type { Expr } from '../tree';
import { fromDescriptor, innermostElement, isOnlyBound, isString, unboxedTag, variableOf, type Type } from '../types';
import { assigned, fitsIn, toPrimitive } from './types/conversions';
import { isUninferred } from './lateBinding';
import type { Scope } from './scope';
import { checkSnippet } from './snippets';

export interface Place {
  readonly signature: string;
  /** The class whose loader gives the signature its meaning. */
  readonly context: TypeMirror;
  /** Java that reads the place. Its type has the type arguments that the signature has lost. */
  readonly expression?: string;
  /** The primitive whose box is there now. */
  readonly holds?: PrimitiveTag;
}

/** The JVM would let an Integer into a `List<Long>`, and the program would fail later. So a number takes the place's box. */
export async function checkNewValue(snippet: Snippet, outer: Scope, place: Place): Promise<Expr> {
  const erasure = fromDescriptor(place.signature, place.context);
  const mayBeGeneric = innermostElement(erasure).kind === 'class' && !isString(erasure) && !unboxedTag(erasure);
  const declared = mayBeGeneric ? await declaredTypeOf(place, outer) : erasure;
  const type =
    declared && !isUninferred(declared) && (await outer.classes.isSubtype(declared, erasure)) ? declared : erasure;
  const isKnown = declared && declared.kind !== 'dynamic' && !isOnlyBound(declared) && !variableOf(declared);
  const box = type.kind === 'class' ? (unboxedTag(type) ?? (isKnown ? undefined : place.holds)) : undefined;
  if (!box) return (await checkSnippet(snippet.statements, outer, type)).tree;
  const { tree } = await checkSnippet(snippet.statements, outer, undefined);
  const fits = (tree.type.kind === 'primitive' && widens(tree.type.tag, box)) || fitsIn(tree, box);
  return assigned(outer.classes, fits ? toPrimitive(tree, box) : tree, type, 0);
}

async function declaredTypeOf({ expression }: Place, scope: Scope): Promise<Type | undefined> {
  if (!expression) return undefined;
  const check = async (): Promise<Type> =>
    (await checkSnippet(new Snippet(expression).statements, scope, undefined)).tree.type;
  return check().catch(ifUnanswered);
}
