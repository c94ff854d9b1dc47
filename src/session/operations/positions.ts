import type { Position } from '../../commands/host';
import { isGone } from '../../jdwp/errors';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import { refusedInPast } from '../../vm/heap/pastHeap';
import type { Transient } from '../results';
import type { Session } from '../session';

/** The live frame behind what a client holds. Without one, the top frame of the thread that stopped last. */
export async function positionIn(session: Session, held: Transient | undefined): Promise<Position> {
  if (held?.lifetime.aborted) throw session.gone('frame');
  const { stops, history } = session.debuggee;
  const past = history.visit?.shown?.stop;
  if (past && held?.position && !held.position.stop.thread.past)
    throw refusedInPast('A frame of the present cannot be used');
  const stop = held?.position?.stop ?? past ?? stops.all.findLast(({ cause }) => cause);
  if (!stop) throw new UserError('The program is running. Pause it, or stop at a breakpoint, to evaluate.', 'running');
  return { stop, frame: await (held?.position?.frame.current() ?? stop.thread.frame(0)) };
}

/** Many commands need no frame, and an editor may name one whose thread has just resumed. */
export function anyPositionIn(session: Session, held: Transient | undefined): Promise<Position | undefined> {
  return positionIn(session, held).catch(expecting(isGone, UserError));
}
