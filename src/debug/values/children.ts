// What an object expands to.
import { isJdkClass } from '../../java/descriptors';
import { primitiveBoxedBy } from '../../java/primitives';
import { ifCannotRun } from '../../jdwp/errors';
import { asObject, type Reference } from '../../jdwp/values';
import { isProxyMachinery, standingOf } from '../../vm/heap/proxies/proxies';
import type { Standing } from '../../vm/heap/proxies/standing';
import type { TypeMirror } from '../../vm/types/typeMirror';
import { elementsOf } from './collections';
import { elementRows, type Container } from './elementRows';
import { instanceRows, staticRows } from './fieldRows';
import { absentTargetRows, loadCollectionRow } from './proxies/loadRows';
import { isUnloadedCollection } from './readers/libraries/hibernate';
import { operand, type Children, type Inspection, type Page, type Row } from './rows';

/** Code that means the same after `object.` as inside the object. */
const MEMBER_PATH = /^(?!this\b|super\b)[a-z_]\w*(\(\))?(\.\w+(\(\))?)*$/;

/** Whether the class, or a superclass other than Object, declares `toString()`. */
export async function hasOwnToString(type: TypeMirror): Promise<boolean> {
  const methods = await Promise.all((await type.lineage()).slice(0, -1).map((each) => each.methods()));
  return methods.flat().some(({ name, signature }) => name === 'toString' && signature.startsWith('()'));
}

/** `standing` is what the object stands for, if it is to be shown as a proxy. */
export async function childrenOf(
  inspector: Inspection,
  container: Container,
  standing: Standing | undefined,
): Promise<Children | undefined> {
  const { object, expression } = container;
  if (!standing) return ownChildren(inspector, container);
  // Its expressions would read the target's fields.
  const text = `${await inspector.previews.className(object)}@${object.value}`;
  const raw = { ...rawRow({ object, expression: undefined }), text };
  if (!standing.target) return listing([...absentTargetRows(object, standing), raw]);
  const own = await ownChildren(inspector, { object: standing.target, expression });
  const isShown = async ({ name, field }: Row): Promise<boolean> =>
    name !== RAW && !(field && (await isProxyMachinery(field.info)));
  return {
    ...own,
    async rows(later, page) {
      const rows = (await own?.rows(later, page)) ?? [];
      const shown = await Promise.all(rows.map(isShown));
      const hasRaw = own?.indexed === undefined ? page.filter !== 'indexed' : !isRange(page);
      return [...rows.filter((_, at) => shown[at]), ...(hasRaw ? [raw] : [])];
    },
  };
}

function listing(rows: readonly Row[]): Children {
  return { rows: (_, page) => Promise.resolve(page.filter === 'indexed' ? [] : rows) };
}

function isRange({ filter, start, count }: Page): boolean {
  return filter === 'indexed' || (!filter && Boolean(start || count));
}

async function ownChildren(inspector: Inspection, container: Container): Promise<Children | undefined> {
  const { object } = container;
  const { isLogical } = inspector.previews.format;
  if (object.tag === 's' && isLogical) return undefined;
  const [type, elements] = await Promise.all([
    inspector.reader.typeOf(object),
    isLogical || object.tag === '[' ? elementsOf(inspector.reader, object) : undefined,
  ]);
  if (type.isArray)
    return elements?.size
      ? {
          indexed: elements.size,
          rows: (inspector, page) =>
            page.filter === 'named' ? Promise.resolve([]) : elementRows(inspector, container, page),
        }
      : undefined;
  if (elements) return { indexed: elements.size, named: 1, rows: (later, page) => logicalRows(later, container, page) };
  if (isLogical && (await isUnloadedCollection(inspector.reader, object)))
    return listing([loadCollectionRow(object), rawRow(container)]);
  if (isLogical && primitiveBoxedBy(await type.name())) return undefined;
  return {
    rows: (inspector, page) =>
      page.filter === 'indexed' ? Promise.resolve([]) : objectRows(inspector, container, type),
  };
}

async function logicalRows(inspector: Inspection, container: Container, page: Page): Promise<Row[]> {
  return [
    ...(page.filter === 'named' ? [] : await elementRows(inspector, container, page)),
    ...(isRange(page) ? [] : [rawRow(container)]),
  ];
}

async function objectRows(inspector: Inspection, container: Container, type: TypeMirror): Promise<Row[]> {
  const settings = inspector.settings;
  const [fields, statics, hasText, isCollection, isMap] = await Promise.all([
    memberRows(inspector, container, type),
    settings.showStatics ? staticMemberRows(inspector, type) : [],
    hasOwnToString(type),
    type.isSubtypeOf('Ljava/util/Collection;'),
    type.isSubtypeOf('Ljava/util/Map;'),
  ]);
  const hasElements = (isCollection || isMap) && inspector.previews.format.isLogical;
  // The JDK's own collections can be trusted to list themselves. Any other does so only when asked.
  const listed =
    hasElements && isJdkClass(await type.name())
      ? await logicalRows(inspector, container, {}).catch(ifCannotRun)
      : undefined;
  if (listed) return listed;
  const elements: Row = {
    name: '[elements]',
    children: { rows: (inspector, page) => elementRows(inspector, container, page) },
  };
  // The properties of a Kotlin object are static fields.
  const others = statics.filter((row) => !fields.some(({ name, field }) => name === row.name && !field?.object));
  return [
    ...fields,
    ...others,
    ...(hasElements ? [elements] : []),
    ...(hasText && !inspector.stop.thread.past ? [toStringRow(container)] : []),
  ];
}

async function memberRows(inspector: Inspection, container: Container, type: TypeMirror): Promise<Row[]> {
  const { reader, previews, dialect } = inspector;
  const { object, expression } = container;
  const [fields, isKotlin] = await Promise.all([
    instanceRows(reader, object, expression, dialect),
    previews.format.isLogical && type.isKnownAsKotlin(),
  ]);
  if (!isKotlin) return fields;
  const properties = await (await import('./kotlin/members')).propertyRows(reader, object, expression, inspector);
  const isAsCompiled = fields.every((field) => properties.some(({ name }) => name === field.name));
  return isAsCompiled ? properties : [...properties, rawRow(container)];
}

export async function staticMemberRows({ reader, previews, dialect }: Inspection, type: TypeMirror): Promise<Row[]> {
  return previews.format.isLogical && (await type.isKnownAsKotlin())
    ? (await import('./kotlin/members')).staticPropertyRows(reader, type, dialect)
    : staticRows(reader, type);
}

/** The code runs on `self`, which for a proxy is its target. */
export function renderedChildren(container: Container, self: Reference, code: string): Children {
  return {
    async rows(inspector, page) {
      if (page.filter === 'indexed') return [];
      const value = await inspector.evaluateOnce(self, code).catch((error: Error) => error);
      const object = value instanceof Error ? undefined : asObject(value);
      const expression =
        container.expression && MEMBER_PATH.test(code) ? `${operand(container.expression)}.${code}` : undefined;
      const children =
        object && (await childrenOf(inspector, { object, expression }, await standingOf(inspector.reader, object)));
      const rows = children ? await children.rows(inspector, {}) : [{ name: code, value, expression }];
      return [
        ...rows.filter(({ name }) => name !== RAW),
        rawRow(self.value === container.object.value ? container : { ...container, expression: undefined }),
      ];
    },
  };
}

const RAW = '[raw]';

function rawRow({ object, expression }: Container): Row {
  return {
    name: RAW,
    expression,
    children: { rows: ({ reader, dialect }) => instanceRows(reader, object, expression, dialect) },
  };
}

function toStringRow({ object, expression }: Container): Row {
  const row = { name: 'toString()', expression: expression && `${operand(expression)}.toString()` };
  const rows = async (inspector: Inspection): Promise<Row[]> => [
    { ...row, value: await inspector.evaluateOn(object, 'toString()').catch((error: Error) => error) },
  ];
  return { ...row, isLazy: true, children: { rows } };
}
