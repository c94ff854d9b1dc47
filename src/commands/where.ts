import { LabelFrame } from '../debug/stack/hopFrames';
import { ShownStack } from '../debug/stack/shownStack';
import type { Stop } from '../debug/threads/stop';
import { placeOf, placesAt, sourceOf, type Place } from '../diagnostics/locks/places';
import { escapeUnprintable } from '../java/literals';
import type { Location } from '../jdwp/ids';
import { Frame } from '../vm/threads/frame';
import { sampleThreads, type ThreadSample } from '../vm/threads/threadSamples';
import { listedThreads, threadsOf } from './arguments';
import type { Host } from './host';

/** A thread that runs is sampled, and runs on. One that the user has stopped at has the rows of its Call Stack. */
export async function where(host: Host, argument: string, showsOffsets: boolean): Promise<string> {
  const { debuggee, position } = host;
  const lineOf = (place: Place, at: number): string => {
    const source = place.isNative ? 'native method' : sourceOf(place);
    const offset = showsOffsets && place.bci >= 0 && !place.isNative ? `, pc = ${place.bci}` : '';
    return `  [${at + 1}] ${place.className}.${place.methodName} (${source})${offset}`;
  };
  const linesAt = async (stop: Stop, top: Location | undefined): Promise<string[]> => {
    const { frames } = await ShownStack.of(debuggee, stop).page(0, Infinity);
    let count = 0;
    const lines = frames.map(async (frame) => {
      if (frame instanceof LabelFrame) return `  --- ${escapeUnprintable(frame.label)} ---`;
      const at = count++;
      // The sample has a blocked thread at its `monitorenter`.
      const isSampled = top && at === 0 && frame.constructor === Frame && frame.location.method === top.method;
      return lineOf(await placeOf(isSampled ? new Frame(stop.thread, 0, top) : frame), at);
    });
    const current = position?.stop === stop ? frames.findIndex((frame) => frame.isSameRow(position.frame)) : 0;
    return (await Promise.all(lines)).slice(Math.max(0, current));
  };
  const describe = async ({ id, name, stack }: ThreadSample): Promise<string> => {
    const isChosen = (stop: Stop): boolean => stop === position?.stop || stop.cause !== undefined || argument !== 'all';
    const stop = debuggee.stops.all.find((each) => each.thread.id === id && isChosen(each));
    const lines = stop ? await linesAt(stop, stack[0]) : (await placesAt(debuggee.vm, stack)).map(lineOf);
    if (argument === 'all') return [`${escapeUnprintable(name)}:`, ...lines].join('\n');
    return lines.join('\n') || 'The thread has no Java frames.';
  };
  const ids = await threadsOf(host, argument);
  const { visit } = debuggee.history;
  if (visit) {
    const threads = (await listedThreads(host)).filter(({ id }) => ids.includes(id));
    const stacks = threads.map(async ({ id, name }) => {
      const stop = await visit.stopOf(id);
      return [...(argument === 'all' ? [`${name}:`] : []), ...(stop ? await linesAt(stop, undefined) : [])].join('\n');
    });
    return (await Promise.all(stacks)).join('\n') || 'The thread has ended.';
  }
  const samples = await sampleThreads(debuggee.vm, ids);
  return (await Promise.all(samples.map(describe))).join('\n') || 'The thread has ended.';
}
