// Runs methods in the target. Every call is checked here first, for all callers.
import { Access, parseMethodDescriptor } from '../../java/descriptors';
import { ObjectReference } from '../../jdwp/commands/objects';
import { ClassType, InterfaceType } from '../../jdwp/commands/types';
import { InvokeOption } from '../../jdwp/constants';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { refusedAsReadOnly, type Agent } from '../agent';
import type { HeldThread } from '../threads/frame';
import { checked } from '../types/typeChecks';
import { isStatic, type MethodInfo } from '../types/typeMirror';
import type { Types } from '../types/types';
import type { ExitGuard } from './exitGuard';

export interface Call {
  /** A constructor makes a new object. */
  readonly method: MethodInfo;
  readonly receiver?: Reference;
  readonly args: readonly Value[];
  /** Runs this very method, as `super.method()` does, and not an override. */
  readonly nonVirtual?: boolean;
}

/** Code in the target threw. */
export class Thrown extends Error {
  constructor(readonly exception: Reference) {
    super('The call threw an exception.');
  }
}

/** The call with its arguments converted to the parameter types. Throws if the VM must not see it. */
export async function checkedCall(types: Types, call: Call): Promise<Call> {
  const { method, receiver } = call;
  const { parameters } = parseMethodDescriptor(method.signature);
  if (parameters.length !== call.args.length || method.name === '<clinit>') {
    throw new UserError(`${method.name} takes ${parameters.length} arguments, not ${call.args.length}.`);
  }
  if (call.nonVirtual && method.modifiers & Access.abstract) throw new UserError(`${method.name} is abstract.`);
  const needsReceiver = !isStatic(method) && method.name !== '<init>';
  if (needsReceiver && !asObject(receiver)) throw new UserError(`${method.name} needs an object to be called on.`);
  const [args] = await Promise.all([
    Promise.all(call.args.map((value, index) => checked(types, value, parameters[index] as string, method.owner))),
    needsReceiver &&
      receiver &&
      method.owner.signature().then((owner) => checked(types, receiver, owner, method.owner)),
  ]);
  if (method.added) return { method: method.added.entry, args: needsReceiver && receiver ? [receiver, ...args] : args };
  return { ...call, args, receiver: needsReceiver ? receiver : undefined };
}

/** Sends a checked call. Only within `thread.exclusively`. Other threads are neither resumed nor suspended. */
export async function sendCall(
  { agent, exitGuard }: { agent: Agent; exitGuard: ExitGuard },
  thread: HeldThread,
  { method, receiver, args, nonVirtual }: Call,
): Promise<Value> {
  if (agent.isReadOnly) throw refusedAsReadOnly('call methods');
  const options = InvokeOption.singleThreaded | (nonVirtual ? InvokeOption.nonVirtual : 0);
  const request = { type: method.owner.id, thread: thread.id, method: method.id, args, options };
  const send = (): Promise<{ result: Value; exception: Reference }> => {
    if (receiver) return agent.send(ObjectReference.InvokeMethod, { ...request, object: receiver.value });
    if (method.name === '<init>') return agent.send(ClassType.NewInstance, request);
    return agent.send((method.owner.isInterface ? InterfaceType : ClassType).InvokeMethod, request);
  };
  const { result, exception } = await thread.calling(() => exitGuard.during(send));
  if (asObject(exception)) throw new Thrown(exception);
  return result;
}
