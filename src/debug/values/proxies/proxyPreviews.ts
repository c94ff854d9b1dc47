import { withoutPackage } from '../../../java/descriptors';
import { escapeUnprintable } from '../../../java/literals';
import type { Reference, Value } from '../../../jdwp/values';
import { isProxyMachinery, proxiedClassName, standingOf } from '../../../vm/heap/proxies/proxies';
import type { Fields } from '../../../vm/heap/proxies/standing';
import type { Reader } from '../reader';

/** By a class's list of fields. Each row of a long list would work it out again. */
const machinery = new WeakMap<Fields['fields'], readonly boolean[]>();

interface Showing {
  readonly isQualified: boolean;
  /** For a value that takes the proxy's place. */
  instead(value: Value): Promise<string>;
  nested(value: Value): Promise<string>;
}

/** Undefined for an object whose own fields are the true ones. */
export async function proxyPreview(reader: Reader, object: Reference, showing: Showing): Promise<string | undefined> {
  const standing = await standingOf(reader, object);
  if (!standing || standing.target?.value === object.value) return undefined;
  if (standing.target) return showing.instead(standing.target);
  const { why, id } = standing;
  const name = await proxiedClassName(await reader.typeOf(object));
  const key = id ? ` {${id.fieldName ?? 'id'}=${await showing.nested(id.value)}}` : '';
  return escapeUnprintable(`${showing.isQualified ? name : withoutPackage(name)} (${why})${key}`);
}

/** Without those that a framework has added to the object's class. */
export async function writtenFields(reader: Reader, object: Reference): Promise<Fields> {
  const { fields, values } = await reader.snapshot(object);
  const isAdded = machinery.get(fields) ?? (await Promise.all(fields.map(isProxyMachinery)));
  machinery.set(fields, isAdded);
  return { fields: fields.filter((_, at) => !isAdded[at]), values: values.filter((_, at) => !isAdded[at]) };
}
