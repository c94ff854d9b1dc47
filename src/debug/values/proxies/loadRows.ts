// The one click that runs code to get what is lazy.
import type { Reference, Value } from '../../../jdwp/values';
import { UserError } from '../../../util/errors';
import { fieldReader, standingOf } from '../../../vm/heap/proxies/proxies';
import type { Absent } from '../../../vm/heap/proxies/standing';
import { ExpressionThrew } from '../../expressions';
import type { Reader } from '../reader';
import { isUnloadedCollection } from '../readers/libraries/hibernate';
import type { Inspection, Row } from '../rows';

const SESSION_CLOSED =
  'It cannot be loaded, because its Hibernate session is closed. Stop inside the transaction that read it, or fetch it in the query.';

type Load = NonNullable<Absent['load']>;

async function loaded(inspector: Inspection, { on, code }: Load): Promise<Value | Error> {
  try {
    return await inspector.evaluateOn(on, code);
  } catch (error) {
    const classes = error instanceof ExpressionThrew ? await inspector.reader.lineageOf(error.exception) : [];
    return classes.includes('org.hibernate.LazyInitializationException')
      ? new UserError(SESSION_CLOSED)
      : (error as Error);
  }
}

/** `isKept` says whether the lazy object holds on to the result, and so shows it from then on. */
function lazyRow(name: string, load: Load, isKept: (inspector: Inspection) => Promise<boolean>): Row {
  const rows = async (inspector: Inspection): Promise<Row[]> => {
    const value = await loaded(inspector, load);
    return [{ name, value, outdatesOthers: !(value instanceof Error) && (await isKept(inspector)) }];
  };
  return { name, isLazy: true, children: { rows } };
}

/** Whether almost any call on the object would load or create something. */
export async function isAwaitingLoad(reader: Reader, object: Reference): Promise<boolean> {
  const standing = await standingOf(reader, object);
  return standing ? !standing.target : isUnloadedCollection(reader, object);
}

export function absentTargetRows(proxy: Reference, { why, load, id }: Absent): Row[] {
  // A refresh would take away a target that is looked up again for each call.
  const isKept = async ({ reader }: Inspection): Promise<boolean> =>
    (await standingOf(fieldReader(reader.vm), proxy))?.target !== undefined;
  return [
    ...(id ? [{ name: id.fieldName ?? 'id', value: id.value }] : []),
    ...(load ? [lazyRow(why === 'looked up on each call' ? '[target]' : '[load]', load, isKept)] : []),
  ];
}

export function loadCollectionRow(collection: Reference): Row {
  return lazyRow('[load]', { on: collection, code: 'forceInitialization(); this' }, () => Promise.resolve(true));
}
