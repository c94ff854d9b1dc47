// Questions about the whole heap. Each walks all reachable objects, and the program stands still meanwhile.
import { ObjectReference } from '../../jdwp/commands/objects';
import { ReferenceType } from '../../jdwp/commands/types';
import { VirtualMachine } from '../../jdwp/commands/virtualMachine';
import type { Reference } from '../../jdwp/values';
import type { TypeMirror } from '../types/typeMirror';
import type { Vm } from '../vm';

/** One walk for all the types. Instances of subclasses do not count. */
export async function instanceCounts({ agent }: Vm, types: readonly TypeMirror[]): Promise<number[]> {
  const ids = types.map(({ id }) => id);
  return ids.length === 0 ? [] : (await agent.send(VirtualMachine.InstanceCounts, ids)).map(Number);
}

export function instancesOf({ agent }: Vm, type: TypeMirror, max: number): Promise<readonly Reference[]> {
  return agent.send(ReferenceType.Instances, { type: type.id, max });
}

/** A static field is reported as its class object. Local variables are not reported. */
export function referringObjects({ agent }: Vm, object: Reference, max: number): Promise<readonly Reference[]> {
  return agent.send(ObjectReference.ReferringObjects, { object: object.value, max });
}
