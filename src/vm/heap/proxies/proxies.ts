// What an object stands for, found by reading fields only.
import type { Reference } from '../../../jdwp/values';
import { PromiseCache } from '../../../util/async';
import type { Mirrors } from '../../mirrors';
import type { FieldInfo, TypeMirror } from '../../types/typeMirror';
import { ARC } from './arc';
import { HIBERNATE } from './hibernate';
import { MOCKITO } from './mockito';
import { SPRING } from './spring';
import type { FieldReader, Fields, ProxyKind, Standing } from './standing';

/** A mock of a proxy's class has the markers of both, so it comes first. */
const KINDS: readonly ProxyKind[] = [...MOCKITO, ...SPRING, ...ARC, ...HIBERNATE];
/** Proxies may stand for proxies, and even for each other. */
const MAX_CHAIN = 8;
/** What Hibernate's enhancer adds to the entity's own class. */
const ENHANCER_PREFIX = '$$_hibernate_';

const kindsByFields = new WeakMap<readonly FieldInfo[], ProxyKind | undefined>();

function marks({ name, owner }: FieldInfo, { marker, declaredBy }: ProxyKind): boolean {
  const className = (): string => (owner.knownSignature ?? '').slice(1, -1).replaceAll('/', '.');
  return name === marker && (declaredBy?.test(className()) ?? true);
}

function kindWith(fields: readonly FieldInfo[]): ProxyKind | undefined {
  if (!kindsByFields.has(fields))
    kindsByFields.set(
      fields,
      KINDS.find((kind) => fields.some((field) => marks(field, kind))),
    );
  return kindsByFields.get(fields);
}

/** It needs only what every read of a field needs, so an ordinary object costs no round trip. */
async function kindOf(type: TypeMirror): Promise<ProxyKind | undefined> {
  const [fields] = await Promise.all([type.instanceFields(), type.lineageNames()]);
  return kindWith(fields);
}

/** Undefined if the object is no proxy, or has a layout that is not known. Of a chain of proxies, this is its end. */
export async function standingOf(reader: FieldReader, object: Reference): Promise<Standing | undefined> {
  let found: Standing | undefined;
  for (let link = object, length = 0; length <= MAX_CHAIN; length++) {
    const kind = link.tag === 'L' ? await kindOf(await reader.vm.types.of(link)) : undefined;
    const next = await kind?.standing(reader, link);
    if (!next?.target || next.target.value === link.value) return next ?? found;
    [found, link] = [next, next.target];
  }
  return undefined;
}

/** Whether a framework added the field to make a proxy. Such a field is never the target's. */
export async function isProxyMachinery(field: FieldInfo): Promise<boolean> {
  if (field.name.startsWith(ENHANCER_PREFIX)) return true;
  const [siblings] = await Promise.all([field.owner.fields(), field.owner.signature()]);
  const kind = kindWith(siblings);
  return kind !== undefined && !kind.isInUsersClass;
}

/** The class or interface that the user knows the proxy by. */
export async function proxiedClassName(type: TypeMirror): Promise<string> {
  const names = await type.lineageNames();
  const written = names.find(
    (name) => !/\$\$|\$(HibernateProxy|MockitoMock|Proxy\d)|_(ClientProxy|Subclass)$/.test(name),
  );
  if (written && written !== 'java.lang.Object' && written !== 'java.lang.reflect.Proxy') return written;
  return ((await type.interfaces())[0] ?? type).name();
}

/** For one look at the heap. It reads each object once. */
export function fieldReader(vm: Mirrors): FieldReader {
  const read = new PromiseCache<Reference['value'], Fields>();
  const snapshot = (object: Reference): Promise<Fields> =>
    read.get(object.value, async () => {
      const fields = await (await vm.types.of(object)).instanceFields();
      return { fields, values: await vm.heap.fields(object, fields) };
    });
  return { vm, snapshot };
}
