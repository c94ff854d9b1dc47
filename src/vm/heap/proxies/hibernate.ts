import { asObject, type Reference } from '../../../jdwp/values';
import { classesOf, valueAt, type FieldReader, type ProxyKind } from './standing';

const MAX_NAME_LENGTH = 200;
const ENHANCED_AS_PROXY = 'org.hibernate.bytecode.enhance.spi.interceptor.EnhancementAsProxyLazinessInterceptor';

/** The proxy knows only the getter of its key. */
async function idFieldName(reader: FieldReader, initializer: Reference): Promise<string | undefined> {
  const getter = asObject(await valueAt(reader, initializer, 'getIdentifierMethod', 'name'));
  const name = getter && (await reader.vm.strings.excerpt(getter, MAX_NAME_LENGTH)).text;
  return name?.replace(/^get(.)/, (_, initial: string) => initial.toLowerCase());
}

/** A subclass of the entity, made by ByteBuddy. */
const subclassProxy: ProxyKind = {
  marker: '$$_hibernate_interceptor',
  async standing(reader, proxy) {
    const initializer = asObject(await valueAt(reader, proxy, this.marker));
    const [held, id] = await Promise.all(['target', 'id'].map((name) => valueAt(reader, initializer, name)));
    if (!initializer || !held || !id) return undefined;
    const target = asObject(held);
    if (target) return { target };
    return {
      why: 'not loaded',
      load: { on: initializer, code: 'getImplementation()' },
      id: { value: id, fieldName: await idFieldName(reader, initializer) },
    };
  },
};

/** With bytecode enhancement, an entity is its own proxy. Loading fills its fields and replaces its interceptor. */
const enhancedEntity: ProxyKind = {
  marker: '$$_hibernate_attributeInterceptor',
  isInUsersClass: true,
  async standing(reader, entity) {
    const interceptor = await valueAt(reader, entity, this.marker);
    if (!(await classesOf(reader, interceptor)).includes(ENHANCED_AS_PROXY)) return { target: entity };
    const id = await valueAt(reader, interceptor, 'entityKey', 'identifier');
    const { fields, values } = await reader.snapshot(entity);
    return {
      why: 'not loaded',
      load: { on: entity, code: 'org.hibernate.Hibernate.initialize(this); this' },
      id: id && { value: id, fieldName: fields.find((_, at) => asObject(values[at])?.value === id.value)?.name },
    };
  },
};

export const HIBERNATE: readonly ProxyKind[] = [subclassProxy, enhancedEntity];
