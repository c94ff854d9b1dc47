// The shapes that the collections of many libraries share.
import { NULL } from '../../../jdwp/values';
import { inArray, listed, mapped, type Route } from '../structures';
import type { View } from './family';

export const single: View = (it) => listed([{ value: it.value('element') }]);

export const array =
  (field: string, size?: string): View =>
  (it, reader) =>
    inArray(reader, it.reference(field), size ? it.number(size) : undefined);

/** A wrapper that stands for the collection in its field. */
export const inner =
  (field: string): View =>
  async (it, _, list) => {
    const elements = await list(it.reference(field));
    const { through } = elements;
    return through ? { ...elements, through: { ...through, path: `.${field}${through.path}` } } : elements;
  };

/** An object that is no such collection itself, and whose contents are those of its field. */
export const held =
  (field: string, kind: Route['kind'], path = `.${field}`): View =>
  async (it, _, list) => ({ ...(await list(it.reference(field))), through: { path, kind } });

const side =
  (name: 'key' | 'value') =>
  (field: string): View =>
  async (it, _, list) => ({
    ...mapped(await list(it.reference(field)), (item) => ({ value: item[name] ?? NULL })),
    through: undefined,
  });

export const keys = side('key');
export const values = side('value');
