import type { Location } from '../../jdwp/ids';
import type { Reference, Value } from '../../jdwp/values';

/** An event handler's wish to stop. The router makes one decision from all the wishes of an event set. */
export interface StopCause {
  readonly reason:
    | 'entry'
    | 'step'
    | 'pause'
    | 'breakpoint'
    | 'function breakpoint'
    | 'data breakpoint'
    | 'instruction breakpoint'
    | 'exception'
    | 'restart';
  readonly description?: string;
  readonly text?: string;
  readonly breakpointIds?: readonly number[];
  readonly suspendAll?: boolean;
  readonly exception?: {
    readonly object: Reference;
    readonly breakMode: 'always' | 'unhandled' | 'userUnhandled';
    /** Where it was met, if that is after its throw. It may have left frames on its way there. */
    readonly metAt?: 'rethrow' | 'thread end';
  };
  /** Where the thread goes on, if it is throwing. */
  readonly handler?: Location;
  /** Values that belong to the stop and to no variable, such as what a call returned. */
  readonly values?: Promise<readonly StopValue[]>;
  /** Shows the user another place in its stead, or else calls `show`. */
  readonly detour?: (show: () => void) => void;
}

export interface StopValue {
  readonly label: string;
  /** What expressions call it, such as `$return`. */
  readonly name: string;
  readonly value: Value;
}

/** Whether the user chose this place. A pause or an exception finds a thread anywhere. */
export function isAskedFor(cause: StopCause | undefined): boolean {
  return cause !== undefined && cause.reason !== 'pause' && cause.reason !== 'exception';
}
