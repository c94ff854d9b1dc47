// A chain of holders, written as the program would reach along it.
import { threadName } from '../../debug/lockNames';
import { elementsOf } from '../../debug/values/collections';
import type { Previews } from '../../debug/values/previews';
import type { Item } from '../../debug/values/structures';
import { withoutPackage } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import type { Vm } from '../../vm/vm';
import { isSame } from './holders';
import type { Link } from './links';

/** The agent keeps an id for each element that is read. */
const [CHUNK, SEARCHED, SEARCHED_BY_WALKING] = [2000, 100_000, 10_000];
const KEYS = /^(key|k0?)$/;

export interface PathStep {
  /** Such as `.items` or `["k77"]`. */
  readonly text: string;
  /** What it leads to. */
  readonly object: Reference;
}

/** The name of a chain's first object. */
export async function originOf(vm: Vm, previews: Previews, { object }: Link): Promise<string> {
  if (object.tag === 't') return `thread "${await threadName(vm, object.value as ThreadId)}"`;
  if (object.tag !== 'c') return `${await previews.className(object)}@${object.value}`;
  return escapeUnprintable(withoutPackage(await (await vm.types.reflectedBy(object)).name()));
}

export function stepsOf(previews: Previews, chain: Link): Promise<PathStep[]> {
  const steps: Promise<PathStep>[] = [];
  for (let link = chain; link.held;) {
    const run = [link];
    for (let last = link; link.shape === 'collection' && last.isInner && last.held?.held;) run.push((last = last.held));
    const last = run.at(-1) ?? link;
    const { object } = last.held ?? last;
    const isContent = link.shape === 'collection' && leadsToContents(last);
    const text = isContent
      ? subscriptOf(previews, run, object)
      : Promise.all(run.map((each) => rawStep(previews, each, each === chain))).then((all) => all.join(''));
    steps.push(
      text.catch(orMissing('[…]', 'INVALID_INDEX', 'INVALID_LENGTH')).then((each) => ({ text: each, object })),
    );
    link = last.held ?? last;
  }
  return Promise.all(steps);
}

function leadsToContents({ shape, field }: Link): boolean {
  return (
    shape === 'array' ||
    (/^(key|value|val|item|element|e[01]|[kv]0?)$/.test(field?.name ?? '') &&
      field?.owner.knownSignature?.startsWith('Ljava/') === true)
  );
}

async function rawStep(previews: Previews, { object, field, held }: Link, isFirst: boolean): Promise<string> {
  if (field) return `.${escapeUnprintable(field.name)}`;
  if (object.tag === '[' && held) return `[${(await find(previews, object, held.object))?.index ?? '…'}]`;
  // The JVM's own links have no field.
  if (held?.object.tag === 'c') return object.tag === 'c' || object.tag === 'l' ? `.(class)` : '.getClass()';
  return held?.object.tag === 'l' ? `${isFirst ? '.class' : ''}.getClassLoader()` : '.(constant)';
}

/** `run` is a collection and those of its parts that lead to the object. */
async function subscriptOf(previews: Previews, run: readonly Link[], object: Reference): Promise<string> {
  const { reader } = previews;
  const [collection, last] = [run[0], run.at(-1)];
  if (!collection || !last) return '';
  const type = await reader.typeOf(collection.object);
  const [isList, isQueue, isCollection] = await Promise.all(
    ['List', 'Queue', 'Collection'].map((name) => type.isSubtypeOf(`Ljava/util/${name};`)),
  );
  if (isList || isQueue) return `[${(await find(previews, collection.object, object))?.index ?? '…'}]`;
  if (isCollection) return '[element]';
  if (KEYS.test(last.field?.name ?? '')) return '[key]';
  const node = last.shape === 'node' ? await reader.snapshot(last.object) : undefined;
  const item = node
    ? { key: node.find('key') ?? node.find('referent') }
    : (await find(previews, collection.object, object))?.item;
  if (!item?.key) return '[…]';
  if (!node && isSame(item.key, object)) return '[key]';
  return node?.find('referent') && !asObject(item.key) ? '[collected key]' : `[${await previews.brief(item.key)}]`;
}

/** From both ends, since what leaks is most often the oldest or the newest. */
async function find(
  { reader }: Previews,
  container: Reference,
  object: Reference,
): Promise<{ index: number; item: Item } | undefined> {
  const elements = await elementsOf(reader, container);
  if (!elements) return undefined;
  const { size, isWalked } = elements;
  const chunks = Math.ceil(size / CHUNK);
  for (let turn = 0; turn < Math.min(chunks, (isWalked ? SEARCHED_BY_WALKING : SEARCHED) / CHUNK); turn++) {
    const start = CHUNK * (isWalked ? turn : turn % 2 === 0 ? turn / 2 : chunks - (turn + 1) / 2);
    const items = await elements.page(start, CHUNK);
    const at = items.findIndex(({ key, value }) => isSame(value, object) || isSame(key, object));
    if (items[at]) return { index: start + at, item: items[at] };
  }
  return undefined;
}
