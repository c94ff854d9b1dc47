import { ThreadGroupReference } from '../../jdwp/commands/threads';
import { VirtualMachine } from '../../jdwp/commands/virtualMachine';
import { orMissing } from '../../jdwp/errors';
import type { ObjectId, ThreadId } from '../../jdwp/ids';
import type { Vm } from '../vm';

export interface ThreadGroup {
  readonly id: ObjectId;
  readonly name: string;
  /** The names of the groups that it is in, outermost first. */
  readonly parents: readonly string[];
  readonly threads: readonly ThreadId[];
}

/** All groups, each before those inside it. */
export async function threadGroups({ agent }: Vm): Promise<ThreadGroup[]> {
  const within = async (ids: readonly ObjectId[], parents: readonly string[]): Promise<ThreadGroup[]> =>
    (await Promise.all(ids.map((id) => read(id, parents).catch(orMissing([]))))).flat();
  const read = async (id: ObjectId, parents: readonly string[]): Promise<ThreadGroup[]> => {
    const [name, { threads, groups }] = await Promise.all([
      agent.send(ThreadGroupReference.Name, id),
      agent.send(ThreadGroupReference.Children, id),
    ]);
    return [{ id, name, parents, threads }, ...(await within(groups, [...parents, name]))];
  };
  return within(await agent.send(VirtualMachine.TopLevelThreadGroups, undefined), []);
}
