// String concatenation. Short texts are joined here, which takes no call. Long ones never leave the target.
import { OBJECT, STRING } from '../../java/descriptors';
import { isPrintedAlike, primitiveText } from '../../java/literals';
import { ifGone } from '../../jdwp/errors';
import { asObject, isPrimitive, type Reference } from '../../jdwp/values';
import { awaitedLater } from '../../util/async';
import type { Datum, Expr, ExprOf } from '../tree';
import type { Target } from './target';

const MAX_COPIED_LENGTH = 65_536;
const CHAR_SEQUENCE = 'Ljava/lang/CharSequence;';

/** A text, or a string that is too long to copy. */
type Piece = string | Reference;

export async function concatenate(
  target: Target,
  { parts, isInterned }: ExprOf<'concat'>,
  evaluate: (part: Expr) => Promise<Datum>,
): Promise<Datum> {
  const reading: Promise<Piece>[] = [];
  // A string cannot change, so the next operand need not wait for it to be read.
  for (const part of parts) reading.push(awaitedLater(copied(target, await converted(target, await evaluate(part)))));
  const pieces = await Promise.all(reading);
  const isShort = pieces.every((piece) => typeof piece === 'string');
  if (isShort && (isInterned || pieces.reduce((sum, piece) => sum + piece.length, 0) <= MAX_COPIED_LENGTH))
    return { tag: 'text', value: pieces.join(''), isConstant: isInterned };

  // A logpoint prints one value, and only the start of it.
  const [only] = pieces;
  if (pieces.length === 1 && typeof only === 'object') return only;
  target.mayChange(`join strings of more than ${MAX_COPIED_LENGTH} characters`);
  const inTarget = (piece: Piece): Promise<Reference> =>
    typeof piece === 'string' ? target.pins.newString(piece) : Promise.resolve(piece);
  const [nothing, ...strings] = (await Promise.all(['', ...pieces].map(inTarget))) as [Reference, ...Reference[]];
  const signature = `(${CHAR_SEQUENCE}[${CHAR_SEQUENCE})${STRING}`;
  return target.callJdk(
    'java.lang.String',
    'join',
    signature,
    undefined,
    nothing,
    await target.arrayOf(CHAR_SEQUENCE, strings),
  );
}

/** String conversion (JLS 5.1.11). */
async function converted(target: Target, datum: Datum): Promise<Piece> {
  if (datum.tag === 'text') return datum.value;
  const valueOf = async (parameter: string): Promise<Piece> =>
    converted(target, await target.callJdk('java.lang.String', 'valueOf', `(${parameter})${STRING}`, undefined, datum));
  if (isPrimitive(datum)) {
    const isLocal = isPrintedAlike(datum) || target.vm.agent.has('shortestDecimals') || target.isReadOnly;
    return isLocal ? primitiveText(datum) : valueOf(datum.tag);
  }
  const object = asObject(datum);
  if (!object || object.tag === 's') return object ?? 'null';
  const unboxed = await target.unbox(object);
  return unboxed ? converted(target, unboxed) : valueOf(OBJECT);
}

async function copied({ vm, pins }: Target, piece: Piece): Promise<Piece> {
  if (typeof piece === 'string') return piece;
  // A later operand may drop the last reference to it.
  pins.keep(piece).catch(ifGone);
  return ((await vm.strings.length(piece)) ?? 0) > MAX_COPIED_LENGTH ? piece : vm.strings.whole(piece);
}
