import type { Reference } from '../../jdwp/values';
import type { FieldInfo } from '../../vm/types/typeMirror';
import { isInnerLink, type Shape } from './collectionParts';

const REFERENCE = 'Ljava/lang/ref/Reference;';

/** An object on the way from a root. */
export interface Link {
  readonly object: Reference;
  readonly shape: Shape;
  /** What it holds, one link nearer to the object that was asked about. */
  readonly held?: Link;
  readonly field?: FieldInfo;
  /** It holds a part of its own collection, which counts as no step. */
  readonly isInner: boolean;
  readonly steps: number;
}

export function linkTo(held: Link, object: Reference, shape: Shape, field: FieldInfo | undefined): Link {
  const isInner = held.held !== undefined && isInnerLink(shape, field, held.shape);
  return { object, shape, held, field, isInner, steps: held.steps + (isInner ? 0 : 1) };
}

/** Whether a field keeps its object alive. The collector's own fields in a weak or soft reference do not. */
export function isStrong({ owner, name }: FieldInfo): boolean {
  return owner.knownSignature !== REFERENCE || name === 'queue';
}
