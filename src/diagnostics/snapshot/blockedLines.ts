import { synchronizedLines } from '../../java/source/synchronizedLines';
import { PromiseCache } from '../../util/async';
import type { PrintedFrame } from '../frameText';
import type { Snapshot } from './snapshot';

/**
 * Moves each thread that waits for a monitor to the line of its `synchronized`. The JVM gives the first line inside the
 * block, unless the code is compiled. How many monitors the frame already holds tells nested blocks apart.
 */
export async function placeBlockedThreads(
  { threads }: Snapshot,
  textOf: (frame: PrintedFrame) => Promise<string | undefined>,
): Promise<void> {
  const places = new PromiseCache<string, number[]>();
  const moves = threads.map(async ({ wait, frames }) => {
    const [top] = frames;
    const line = top?.line;
    if (wait?.kind !== 'monitor' || !line || top.className === 'java.lang.Object') return;
    const lines = await places.get(`${top.className} ${line}`, async () =>
      synchronizedLines((await textOf(top)) ?? '', line),
    );
    frames[0] = { ...top, line: lines[top.monitors.length] ?? line };
  });
  await Promise.all(moves);
}
