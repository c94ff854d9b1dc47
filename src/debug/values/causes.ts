import { asObject, type Reference } from '../../jdwp/values';
import type { Reader, Snapshot } from './reader';

const MAX_CAUSES = 20;

/** These classes of the JDK keep their cause in a field of their own, on some releases or on all. */
const CAUSE_FIELDS = new Set([
  'Ljava/lang/Throwable;cause',
  'Ljava/lang/reflect/InvocationTargetException;target',
  'Ljava/lang/reflect/UndeclaredThrowableException;undeclaredThrowable',
  'Ljava/lang/ExceptionInInitializerError;exception',
  'Ljava/lang/ClassNotFoundException;ex',
  'Ljava/security/PrivilegedActionException;exception',
  'Ljava/rmi/RemoteException;detail',
]);

/** The exception, then its causes. They are read from fields. */
export async function causeChain(reader: Reader, exception: Reference, limit = MAX_CAUSES): Promise<Reference[]> {
  const chain: Reference[] = [];
  for (let next: Reference | undefined = exception; next && chain.length < limit;) {
    chain.push(next);
    const [{ fields, values }]: [Snapshot, unknown] = await Promise.all([
      reader.snapshot(next),
      reader.lineageOf(next),
    ]);
    next = fields
      .map(({ owner, name }, at) =>
        CAUSE_FIELDS.has(`${owner.knownSignature}${name}`) ? asObject(values[at]) : undefined,
      )
      .find((cause) => cause && chain.every(({ value }) => value !== cause.value));
  }
  return chain;
}
