// A configuration is JSON, so it names a JVM that is already connected, and the session in this process fetches it here.
import { UserError } from '../../util/errors';
import type { Vm } from '../../vm/vm';
import type { Dialer } from '../dialer';

export const NO_RESTART = 'To restart this program, end it and run it again in its terminal.';

const ATTRIBUTE = '__terminalJvm';
const waiting = new Map<unknown, Vm>();
let offers = 0;

interface Offer {
  /** To go into an attach configuration. */
  readonly attributes: object;
  /** False if a session has taken the JVM. */
  withdraw(): boolean;
}

export function offerVm(vm: Vm): Offer {
  // An editor may keep a configuration for longer than this process lives.
  const id = `${process.pid}-${++offers}`;
  waiting.set(id, vm);
  return { attributes: { [ATTRIBUTE]: id }, withdraw: () => waiting.delete(id) };
}

/** Undefined unless the configuration is a debug terminal's. Throws for a restart, which then leaves the session as it is. */
export function handedOver(given: object): Dialer | undefined {
  const id = (given as Record<string, unknown>)[ATTRIBUTE];
  if (id === undefined) return undefined;
  if (!waiting.has(id)) throw new UserError(NO_RESTART);
  return () => {
    const vm = waiting.get(id);
    waiting.delete(id);
    return vm ? Promise.resolve(vm) : Promise.reject(new UserError(NO_RESTART));
  };
}
