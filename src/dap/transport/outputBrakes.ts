// Ways to tell that a client cannot take more of the program's output for now. The program then waits, and nothing is lost.
import type { Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';

/** Takes the text that was just sent. If more has to wait, the promise tells for how long. */
export type OutputBrake = (text: string) => Promise<void> | undefined;

export const OUTPUT_LIMITS = { unsentBytes: 1024 * 1024, linesPerSecond: 20_000, charactersPerSecond: 2_000_000 };
const BURST_MS = 1000;

/** For a client at the end of a pipe or a socket. */
export function untilDrained(output: Writable): OutputBrake {
  let drained: Promise<void> | undefined;
  const wait = (): Promise<void> =>
    new Promise((resolve) => {
      const done = (): void => {
        output.off('drain', done).off('close', done);
        drained = undefined;
        resolve();
      };
      output.on('drain', done).on('close', done);
    });
  return () =>
    output.writable && output.writableLength > OUTPUT_LIMITS.unsentBytes ? (drained ??= wait()) : undefined;
}

/** For an editor that takes messages as fast as they come, and whose window would freeze in drawing them. */
export function outputAllowance(): OutputBrake {
  const { linesPerSecond, charactersPerSecond } = OUTPUT_LIMITS;
  let spentUntil = -Infinity;
  return (text) => {
    let lines = 1;
    for (let at = text.indexOf('\n'); at >= 0 && at < text.length - 1; at = text.indexOf('\n', at + 1)) lines++;
    const now = performance.now();
    const costMs = 1000 * Math.max(lines / linesPerSecond, text.length / charactersPerSecond);
    spentUntil = Math.max(spentUntil, now - BURST_MS) + costMs;
    return spentUntil > now ? setTimeout(spentUntil - now) : undefined;
  };
}
