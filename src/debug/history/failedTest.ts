import type { Reference } from '../../jdwp/values';
import type { HeldThread } from '../../vm/threads/frame';
import type { Debuggee } from '../debuggee';
import { exceptionText } from '../exceptions/exceptionDetails';
import { ifRefused } from '../probes/refusals';
import type { Destination } from './history';
import { NOW, type Time } from './recorder/queries';
import { causeInPast } from './steps';
import type { Visit } from './visit';

const BATCH = 256;

/** Leads from a framework's verdict back to the throw of one of these exceptions. */
export async function goToThrow(
  { history, stops, vm }: Debuggee,
  { id }: HeldThread,
  chain: readonly Reference[],
  showPresent: () => void,
): Promise<void> {
  const stopped = stops.all.filter(({ cause }) => cause);
  const stop = stopped.find(({ thread }) => thread.id === id);
  // The user is busy with another thread, and must not be taken away from it.
  if (!stop || stopped.length > 1) return showPresent();
  const find = async (visit: Visit): Promise<Destination> => {
    const question = { isBackward: true, sites: [], wantsThrows: true };
    for (let time: Time = NOW; ;) {
      const hits = await visit.queries.hits(time, question, BATCH);
      const { moment, exception: object } =
        hits.find(({ exception }) => chain.some(({ value }) => value === exception?.value)) ?? {};
      if (moment && object) {
        const text = await exceptionText(vm, object);
        const exception = { object, breakMode: 'userUnhandled' } as const;
        return { moment, cause: { ...causeInPast('exception', 'a test fails'), text, exception } };
      }
      const last = hits.at(-1);
      // The framework has made the exception itself, as when an expected one did not come.
      if (!last || hits.length < BATCH) return 'present';
      time = last.moment;
    }
  };
  const show = await history.move(stop, find).catch(ifRefused);
  if (!stop.signal.aborted) (show ?? showPresent)();
}
