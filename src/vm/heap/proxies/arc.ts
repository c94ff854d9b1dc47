// ArC, the CDI container of Quarkus.
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import { classesOf, valueAt, type FieldReader, type ProxyKind } from './standing';

const HANDLE = 'Lio/quarkus/arc/ContextInstanceHandle;';
const MAX_BUCKETS = 16_384;
const MAX_CHAIN = 16;

/** The values in one bucket of a ConcurrentHashMap. Undefined if it is a tree, or is being moved. */
async function inBucket(reader: FieldReader, first: Value): Promise<(Value | undefined)[] | undefined> {
  const values: (Value | undefined)[] = [];
  for (let node = asObject(first); node; node = asObject(await valueAt(reader, node, 'next'))) {
    const value = asObject(await valueAt(reader, node, 'val'));
    if (!value || values.length === MAX_CHAIN) return undefined;
    values.push(await valueAt(reader, value, 'value'));
  }
  return values;
}

/** The handles of a context's beans. Quarkus generates a class with a field for each, or else uses a map of lazy values. */
async function handlesIn(reader: FieldReader, instances: Reference): Promise<(Value | undefined)[] | undefined> {
  const { fields, values } = await reader.snapshot(instances);
  const generated = values.filter((_, at) => fields[at]?.signature === HANDLE);
  if (generated.length > 0) return generated;
  const cache = (await valueAt(reader, instances, 'instances')) ?? instances;
  const slots = await valueAt(reader, cache, 'map', 'table');
  const table = asObject(slots);
  if (!table) return slots && [];
  const length = await reader.vm.heap.length(table);
  if (length > MAX_BUCKETS) return undefined;
  const firsts = await reader.vm.heap.elements(table, 0, length);
  const buckets = await Promise.all(firsts.map((first) => inBucket(reader, first)));
  return buckets.includes(undefined) ? undefined : buckets.flat();
}

const clientProxy: ProxyKind = {
  marker: 'bean',
  declaredBy: /_ClientProxy$/,
  async standing(reader, proxy) {
    const { fields, values } = await reader.snapshot(proxy);
    // The bean's class may have fields of the same names.
    const own = (name: string): Reference | undefined =>
      asObject(values.find((_, at) => fields[at]?.name === name && fields[at].owner === fields[0]?.owner));
    const [bean, context, mock] = ['bean', 'context', 'mock'].map(own);
    if (mock) return { target: mock };
    if (!bean) return undefined;
    const load = { on: proxy, code: 'arc_contextualInstance()' };
    const isShared = (await classesOf(reader, context)).includes('io.quarkus.arc.impl.AbstractSharedContext');
    const instances = isShared ? asObject(await valueAt(reader, context, 'instances')) : undefined;
    const handles = instances && (await handlesIn(reader, instances));
    // The instance of a request's bean depends on the calling thread.
    if (!handles) return { why: 'looked up on each call', load };
    const beans = await Promise.all(handles.map((handle) => valueAt(reader, handle, 'bean')));
    const handle = handles[beans.findIndex((each) => each?.value === bean.value)];
    const target = asObject(await valueAt(reader, handle, 'instance'));
    if (target) return { target };
    const isKnownLayout = !handle && handles.every((each, at) => !asObject(each) || beans[at]);
    return { why: isKnownLayout ? 'not created yet' : 'looked up on each call', load };
  },
};

/** A bean with interceptors is an instance of a generated subclass. */
const interceptedBean: ProxyKind = {
  marker: 'arc$constructed',
  standing: (_, bean) => Promise.resolve({ target: bean }),
};

export const ARC: readonly ProxyKind[] = [clientProxy, interceptedBean];
