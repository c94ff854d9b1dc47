// Compares a launch with an attribute off and on.
import { Editor } from './editor';
import { median, printTable, rounded } from './figures';
import { JDK } from './targets';

const HEADS = ['', 'off', 'on', 'on / off'];

/** A part of the benchmark, from what gives its rows. */
export const part =
  (rowsOf) =>
  async ({ runs = 5 }) =>
    printTable(`Medians of ${runs} interleaved runs:`, HEADS, await rowsOf(runs));

/** Pairs of samples, off and on, in an order that turns. */
export async function pairs(count, sample) {
  const all = [];
  for (let run = 0; run < count; run++) {
    const pair = [];
    for (const side of [run % 2, 1 - (run % 2)]) pair[side] = await sample(side === 1);
    all.push(pair);
  }
  return all;
}

export function row(title, unit, samples, pick = (sample) => sample) {
  const side = (at) => `${rounded(median(samples.map((pair) => pick(pair[at]))))}${unit}`;
  return [title, side(0), side(1), rounded(median(samples.map(([off, on]) => pick(on) / pick(off))))];
}

export async function launch(config, configure) {
  const editor = Editor.ofOurs();
  await editor.start('launch', { type: 'jvm', javaExec: JDK.java, ...config }, async () => {
    await Promise.all([editor.useDefaultFilters(), configure?.(editor)]);
  });
  return editor;
}
