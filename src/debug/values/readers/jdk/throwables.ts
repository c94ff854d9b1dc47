// An exception's class, its message and its causes.
import { asObject, type Reference } from '../../../../jdwp/values';
import { isSynthetic } from '../../../../vm/types/typeMirror';
import { causeChain } from '../../causes';
import type { Snapshot } from '../../reader';
import type { Family, Rule, Showing } from '../family';
import { fitted } from '../rules';

const THROWABLE = 'java.lang.Throwable';
const FILE_FAILURE = 'java.nio.file.FileSystemException';
/** The lowest classes whose way to make a message is known. */
const KNOWN = [THROWABLE, FILE_FAILURE, 'java.lang.NullPointerException'];
const MESSAGE_METHODS = ['getMessage', 'getLocalizedMessage', 'toString'].map((name) => `${name}()Ljava/lang/String;`);

async function messageOf(
  it: Snapshot,
  base: string | undefined,
  { reader, limit }: Showing,
): Promise<string | undefined> {
  const text = async (field: string): Promise<string | undefined> =>
    asObject(it.find(field)) && reader.text(it.value(field), limit);
  // The JVM writes the message of its own NullPointerException only when asked.
  if (base !== FILE_FAILURE)
    return (await text('detailMessage')) ?? (base === THROWABLE ? undefined : text('extendedMessage'));
  const [file, other, reason] = await Promise.all(['file', 'other', 'detailMessage'].map(text));
  if (file === undefined && other === undefined) return reason;
  return (file ?? '') + (other === undefined ? '' : ` -> ${other}`) + (reason === undefined ? '' : `: ${reason}`);
}

/** For a class that computes its message, most often from fields of its own. */
function ingredients(it: Snapshot, showing: Showing): Promise<string> {
  const own = it.fields.filter(
    (field) => field.owner.knownSignature !== 'Ljava/lang/Throwable;' && !isSynthetic(field),
  );
  return showing.fields([...(it.reference('detailMessage') ? ['detailMessage'] : []), ...own.map(({ name }) => name)]);
}

const throwable: Rule = async (it, showing) => {
  const { reader, className } = showing;
  const lineage = await reader.lineageOf(it.object);
  const subclasses = lineage.findIndex((name) => KNOWN.includes(name));
  const [message, isComputed, [, cause]] = await Promise.all([
    messageOf(it, lineage[subclasses], showing),
    reader.overrides(it.object, subclasses, ...MESSAGE_METHODS),
    showing.isOpen ? causeChain(reader, it.object, 2) : ([] as Reference[]),
  ]);
  const plain = message === undefined ? className : `${className}: ${fitted(message, showing)}`;
  const own = isComputed ? await ingredients(it, showing) : plain;
  if (!cause) return own;
  // An exception that was given only a cause has that cause's text as its message.
  const [causeClass = ''] = await reader.lineageOf(cause);
  return !isComputed && message?.startsWith(causeClass) ? own : `${own}, caused by ${await showing.nested(cause)}`;
};

export const THROWABLES: Family = { summaries: { [THROWABLE]: throwable } };
