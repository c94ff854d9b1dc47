// View Value and Copy as JSON. This module is loaded by their first use.
import {
  DOCUMENT_LIMITS,
  jsonDocument,
  valueDocument,
  type ValueDocument,
} from '../../debug/values/documents/documents';
import { Inspector } from '../../debug/values/inspector';
import type { Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { asPresent } from '../../vm/heap/pastHeap';
import type { FrameRef, Parent } from '../results';
import type { SessionCall } from '../session';
import { positionIn } from './positions';

/** A variable by its parent and its name, or else an expression in a frame. */
export interface Subject {
  readonly variable?: { readonly parent: Parent; readonly name: string };
  readonly expression?: string;
  readonly frame?: FrameRef;
}

async function valueOf({ session, signal }: SessionCall, { variable, expression, frame }: Subject): Promise<Value> {
  const { debuggee } = session;
  if (!variable) {
    if (!expression?.trim()) throw new UserError('Give either "variable" or "expression".', 'badRequest');
    const at = await positionIn(session, frame);
    return debuggee.expressions.atStop(at.stop, at.frame, expression, 'watch', signal);
  }
  const { parent, name } = variable;
  const row = await parent.row?.(name, signal);
  if (!row || !parent.position) throw new UserError(`There is no variable ${name} here.`);
  // A map's entry stands for its value, as it does in Copy Value.
  const isEntry = row.value === undefined && /^\[\d+\]$/.test(name);
  const parts = isEntry ? await row.children?.rows(new Inspector(debuggee, parent.position.stop, signal), {}) : [];
  const { value } = parts?.find((part) => part.name === 'value') ?? row;
  if (value instanceof Error) throw value;
  if (!value) throw new UserError(`${name} has no value of its own. Choose the variable above it, or one inside it.`);
  return row.isPresent ? asPresent(value) : value;
}

export async function documentOf(call: SessionCall, subject: Subject, form: 'own' | 'json'): Promise<ValueDocument> {
  const value = await valueOf(call, subject);
  const { debuggee } = call.session;
  // The rows of the Memory view are of the present at all times.
  const stop = subject.variable ? subject.variable.parent.position?.stop : debuggee.history.visit?.shown?.stop;
  const write = form === 'json' ? jsonDocument : valueDocument;
  return write(debuggee.vm, value, DOCUMENT_LIMITS, call.signal, stop?.thread.past?.());
}
