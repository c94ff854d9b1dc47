import { isGone, isJdwpError } from '../../jdwp/errors';
import { asObject } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { Mirrors } from '../../vm/mirrors';
import { Reader, UnknownLayout } from './reader';
import { chain, entryOf } from './structures';

const LONGEST_BUCKET = 8;

function hashCodeOf(text: string): number {
  return [...text].reduce((hash, unit) => (Math.imul(hash, 31) + unit.charCodeAt(0)) | 0, 0);
}

/** Reads only the bucket that has the name, and runs no code. Undefined if it is not there, or not kept in the known way. */
export async function systemProperty(vm: Mirrors, name: string, limit: number): Promise<string | undefined> {
  const reader = new Reader(vm);
  const read = async (): Promise<string | undefined> => {
    const field = (await (await vm.types.core('Ljava/lang/System;')).fields()).find((each) => each.name === 'props');
    const properties = await reader.snapshot(field && asObject(await vm.heap.field(undefined, field)));
    // A Hashtable up to Java 8, and a wrapper of a ConcurrentHashMap since.
    const inner = asObject(properties.find('map'));
    const table = (inner ? await reader.snapshot(inner) : properties).reference('table');
    const [hash, length] = [hashCodeOf(name), await reader.length(table)];
    const [head] = await reader.elements(table, ((inner ? hash ^ (hash >>> 16) : hash) & 0x7fffffff) % length, 1);
    const entries = (await chain(reader, asObject(head), 'next', LONGEST_BUCKET)).map(entryOf);
    const texts = entries.filter(({ key, value }) => key?.tag === 's' && value.tag === 's');
    const keys = await Promise.all(texts.map(({ key }) => reader.text(key, name.length)));
    const found = texts[keys.indexOf(name)];
    return found && reader.text(found.value, limit);
  };
  return read().catch(expecting(UnknownLayout, UserError, isGone, isJdwpError));
}
