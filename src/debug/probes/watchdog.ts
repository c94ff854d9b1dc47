import { ifGone } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { settlesWithin } from '../../util/async';
import type { Hits } from './hits';
import type { RuntimeHost } from './host';
import type { ProbeAgent } from './probeAgent';
import { ifRefused } from './refusals';
import { siteCallsIn } from './site';

/** Code that a probe calls may block, and nobody waits for its result. This finds a thread that is in one for too long. */
export async function watchProbes(host: RuntimeHost, agent: ProbeAgent, hits: Hits): Promise<void> {
  const { vm, context } = host;
  const limitMs = (): number => Math.max(context.settings().evaluationTimeout, vm.agent.allowing(100, 10));
  for (let { epoch } = vm.heap; !(await settlesWithin(vm.closed, limitMs())); epoch = vm.heap.epoch) {
    if (hits.owners.size === 0 || vm.suspensions.isFrozen) continue;
    const stalled = (await agent.stalled().catch(ifRefused)) ?? [];
    // The user may have had them stand still for some of that time.
    if (epoch === vm.heap.epoch) await Promise.all(stalled.map((id) => report(host, hits, id).catch(ifRefused)));
  }
}

async function report({ vm }: RuntimeHost, hits: Hits, id: ThreadId): Promise<void> {
  if (vm.suspensions.isHeld(id)) return;
  await vm.suspensions.whilePaused(id, async (thread) => {
    if ((await thread.probeFrames()) === 0) return;
    const { method, location } = await thread.frame(0);
    const owners = [...hits.owners.values()];
    const calls = await siteCallsIn(
      method,
      owners.map(({ site }) => site),
    ).catch(ifGone);
    const call = calls?.find(({ start, end }) => start <= location.index && location.index < end);
    await owners.find(({ site }) => site === call?.site)?.stalled(thread);
  });
}
