// A probe is only a faster way. Whatever the JVM has against it, the breakpoint works without.
import { isGone, JdwpError } from '../../jdwp/errors';
import { Cancelled, messageOf, UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import { Thrown } from '../../vm/calls/calls';
import type { Mirrors } from '../../vm/mirrors';
import { exceptionText } from '../exceptions/exceptionDetails';

export const ifRefused = expecting(isGone, Cancelled, UserError, Thrown, JdwpError);

export async function reasonOf(vm: Mirrors, error: unknown): Promise<string> {
  ifRefused(error);
  const thrown = error instanceof Thrown ? await exceptionText(vm, error.exception).catch(ifRefused) : undefined;
  return `The JVM did not take a probe for it: ${thrown ?? messageOf(error)}`;
}
