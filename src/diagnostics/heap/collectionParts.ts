// The insides of the JDK's collections, as a search for an object's holders meets them.
import type { Reader } from '../../debug/values/reader';
import { asObject, type Reference } from '../../jdwp/values';
import type { FieldInfo } from '../../vm/types/typeMirror';

export type Shape = 'collection' | 'node' | 'array' | 'other';

const NODE =
  /^java\.(util\.(concurrent\.)?\w+(Map|table|List|Queue|Deque)|lang\.ThreadLocal\$ThreadLocalMap)\$\w*(Node|Entry|Bin|Index)$/;
export const THREAD_LOCALS = 'java.lang.ThreadLocal$ThreadLocalMap';
/** The fields that hold what the program has put in. */
const CONTENTS = /^(key|value|val|item|referent|element|e[01]|[kv]0?|comparator)$/;
/** The links between nodes that lead towards their collection soonest, best first. The others only lead along it. */
const UPWARD = ['down', 'node', 'first', 'root', 'left', 'right', 'next'];

export async function shapeOf(reader: Reader, object: Reference): Promise<Shape> {
  if (object.tag !== 'L') return object.tag === '[' ? 'array' : 'other';
  const type = await reader.typeOf(object);
  const lineage = await type.lineageNames();
  if (lineage.some((name) => NODE.test(name))) return 'node';
  const kinds = await Promise.all(['Collection', 'Map'].map((name) => type.isSubtypeOf(`Ljava/util/${name};`)));
  return kinds.includes(true) || lineage[0] === THREAD_LOCALS ? 'collection' : 'other';
}

/** Whether a link is one of a collection's own, which leads neither to its contents nor out of it. */
export function isInnerLink(holder: Shape, field: FieldInfo | undefined, held: Shape): boolean {
  if (holder === 'array') return held === 'node';
  if (holder === 'other' || held === 'other' || !field || CONTENTS.test(field.name)) return false;
  return field.owner.knownSignature?.startsWith('Ljava/') === true;
}

/** Of a node's holders that are nodes too, the one to follow. None, if the collection or its table holds it. */
export function nodeToFollow<T extends { shape: Shape; field?: FieldInfo }>(holders: readonly T[]): T | undefined {
  if (holders.some(({ shape }) => shape === 'collection' || shape === 'array')) return undefined;
  return UPWARD.flatMap((name) => holders.filter(({ field }) => field?.name === name))[0];
}

/** The root of a node's tree, or the nearer end of its list. Reading fields gets there far sooner than walking the heap. */
export async function outermostNode(reader: Reader, node: Reference, signal: AbortSignal): Promise<Reference> {
  const { fields } = await reader.snapshot(node);
  const has = (wanted: string): boolean => fields.some(({ name }) => name === wanted);
  const names = has('parent') ? ['parent'] : has('item') ? ['prev', 'next'] : [];
  let walkers = fields.filter(({ name }) => names.includes(name)).map((field) => ({ field, at: node }));
  while (walkers.length > 0) {
    signal.throwIfAborted();
    const further = await Promise.all(
      walkers.map(async ({ field, at }) => asObject(await reader.vm.heap.field(at, field))),
    );
    // A queue links a node to itself when it lets go of it.
    const done = walkers.find(({ at }, index) => (further[index] ?? at).value === at.value);
    if (done) return done.at;
    walkers = walkers.map(({ field, at }, index) => ({ field, at: further[index] ?? at }));
  }
  return node;
}
