import { asObject, type Value } from '../../../jdwp/values';
import { classesOf, valueAt, type Absent, type FieldReader, type ProxyKind, type Standing } from './standing';

const AOP = 'org.springframework.aop';

/** By class of target source: the field that holds the target, and what it means if that is null. */
const HOLDERS: ReadonlyMap<string, { field: string; ifNull?: Absent['why'] }> = new Map([
  [`${AOP}.target.SingletonTargetSource`, { field: 'target' }],
  [`${AOP}.target.HotSwappableTargetSource`, { field: 'target' }],
  [`${AOP}.target.LazyInitTargetSource`, { field: 'target', ifNull: 'not looked up yet' }],
  [`${AOP}.target.AbstractLazyCreationTargetSource`, { field: 'lazyTarget', ifNull: 'not created yet' }],
  [
    'org.springframework.context.annotation.ContextAnnotationAutowireCandidateResolver$LazyDependencyTargetSource',
    { field: 'cachedTarget', ifNull: 'not looked up yet' },
  ],
]);
/** The proxy's advice answers every call. */
const NO_TARGET = `${AOP}.target.EmptyTargetSource`;
/** Its `getTarget()` borrows an object that must be given back. */
const POOL = `${AOP}.target.AbstractPoolingTargetSource`;

/** `handler` is what the proxy hands each call to. */
async function behind(reader: FieldReader, handler: Value | undefined): Promise<Standing | undefined> {
  if (!(await classesOf(reader, handler))[0]?.startsWith(`${AOP}.framework.`)) return undefined;
  const source = asObject(await valueAt(reader, handler, 'advised', 'targetSource'));
  const classes = await classesOf(reader, source);
  if (!source || classes.includes(NO_TARGET)) return undefined;
  const load = classes.includes(POOL) ? undefined : { on: source, code: 'getTarget()' };
  const holder = classes.map((name) => HOLDERS.get(name)).find(Boolean);
  // A scope's target depends on the calling thread, and a prototype's is new each time.
  if (!holder) return { why: 'looked up on each call', load };
  const held = await valueAt(reader, source, holder.field);
  const target = asObject(held);
  return target ? { target } : held && holder.ifNull && { why: holder.ifNull, load };
}

const cglibProxy: ProxyKind = {
  marker: 'CGLIB$CALLBACK_0',
  async standing(reader, proxy) {
    // The subclass of a @Configuration class has no other object behind it.
    if (await valueAt(reader, proxy, '$$beanFactory')) return { target: proxy };
    return behind(reader, await valueAt(reader, proxy, this.marker));
  },
};

const jdkProxy: ProxyKind = {
  marker: 'h',
  declaredBy: /^java\.lang\.reflect\.Proxy$/,
  async standing(reader, proxy) {
    return behind(reader, await valueAt(reader, proxy, this.marker));
  },
};

export const SPRING: readonly ProxyKind[] = [cglibProxy, jdkProxy];
