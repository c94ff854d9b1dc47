import { orMissing } from '../../jdwp/errors';
import { reference } from '../../jdwp/values';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Frame } from '../../vm/threads/frame';
import { Monitors, type Wait } from '../../vm/threads/monitors';
import { lineIn } from '../../vm/types/methodMirror';
import type { Vm } from '../../vm/vm';
import type { Row } from './rows';

const SYNCHRONIZED = 0x20;

export const WAIT_VERBS: Record<Wait['kind'], string> = {
  enter: 'waiting to lock',
  park: 'parked on',
  notify: 'waiting on',
};

export function waitRows(wait: Wait | undefined): Row[] {
  if (!wait) return [];
  const owner = wait.owner === undefined ? [] : [{ name: 'held by', value: reference(wait.owner, 't') }];
  return [{ name: WAIT_VERBS[wait.kind], value: wait.lock }, ...owner];
}

/** The monitors that a frame holds, and the lock that its thread waits for. Most frames are ruled out unasked. */
export async function monitorRows(frame: Frame, vm: Vm, sources: SourceFinder | undefined): Promise<Row[]> {
  const { thread, depth } = frame;
  const { id } = thread;
  const monitors = new Monitors(vm);
  const held = async (): Promise<Row[]> => {
    if (thread.isCalling || !(await mayHoldMonitor(frame, sources))) return [];
    const own = (await thread.withFrameId(depth, () => monitors.heldBy(id))).filter((each) => each.depth === depth);
    return own.map(({ monitor }, at) => ({ name: own.length > 1 ? `holds [${at}]` : 'holds', value: monitor }));
  };
  const awaited = async (): Promise<Row[]> =>
    thread.isAtEvent ? [] : waitRows(await monitors.waitOf(id, await vm.threads.status(id)));
  return Promise.all([held(), awaited()]).then((rows) => rows.flat(), orMissing([]));
}

/** The modifiers, the lines and the source are at hand once the frame is shown. The bytecode may not be. */
async function mayHoldMonitor({ method, location }: Frame, sources: SourceFinder | undefined): Promise<boolean> {
  const [info, lines, file] = await Promise.all([method.info(), method.lines(), sources?.fileOf(method.owner)]);
  if ((info?.modifiers ?? 0) & SYNCHRONIZED) return true;
  const line = lineIn(lines, location.index);
  if (file && line !== undefined) {
    const first = Math.min(...lines.map((entry) => entry.line));
    if (!file.lines.slice(first - 1, line).some((text) => text.includes('synchronized'))) return false;
  }
  return (await method.instructions()).some(({ name, index }) => name === 'monitorenter' && index < location.index);
}
