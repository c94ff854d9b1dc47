import { escapeUnprintable } from '../../../java/literals';
import { ifGone } from '../../../jdwp/errors';
import { asObject } from '../../../jdwp/values';
import { lazy } from '../../../util/async';
import { required } from '../../../util/errors';
import type { Mirrors } from '../../../vm/mirrors';
import type { Frame, HeldThread } from '../../../vm/threads/frame';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Stop } from '../../threads/stop';
import { ifUnknownLayout, Reader } from '../../values/reader';
import type { Hop, RecordedPlace } from '../hop';
import { recorderClass, staticText, staticValue } from './recorderClasses';
import { Records, SKIPPED, type Capture, type Recorded } from './records';

/** In a deeper stack, asking the thread's record is cheaper than looking for a frame that runs a task. */
const SEARCHED_FRAMES = 128;
const COMPARED_FRAMES = 500;
const MAX_NAME = 100;

const NO_STACK: Partial<Record<string, string>> = {
  [SKIPPED]: 'Scheduling stack not recorded: too many tasks at that time',
  ambiguous: 'Scheduling stack unknown: the same task object was waiting more than once',
};
const EVICTED = 'Scheduling stack no longer kept: too many others since';

/** The stacks that scheduled a stopped thread's work. */
export class SchedulingHops {
  private records: Records | undefined;

  constructor(private readonly vm: Mirrors) {
    // A thread that is paused in a hook is shown in the frame beneath it.
    Promise.all([this.hooks().then(({ id }) => vm.threads.probeTypes.add(id)), this.runners()]).catch(ifGone);
  }

  async readAhead(thread: HeldThread): Promise<void> {
    await namesOf(
      await thread.frames(0, Math.min(SEARCHED_FRAMES, this.vm.threads.lastDepths.get(thread.id) ?? Infinity)),
    );
  }

  async at(stop: Pick<Stop, 'thread' | 'cause'>): Promise<Hop[]> {
    const capture = await this.captureAt(stop).catch(ifUnknownLayout);
    if (!capture) return [];
    const hops = capture.hops.map((each, at) => hopOf(each, at === capture.hops.length - 1 ? capture.omitted : 0));
    const [latest] = hops;
    return capture.isFromSameThread && latest && (await this.isStillOnStack(stop.thread, latest))
      ? hops.slice(1)
      : hops;
  }

  private async captureAt({ thread, cause }: Pick<Stop, 'thread' | 'cause'>): Promise<Capture | undefined> {
    const depth = await thread.frameCount();
    // At a thread's end, the frames of its task are gone.
    if (depth > SEARCHED_FRAMES || cause?.exception?.metAt === 'thread end')
      return (await this.recording())?.currentOf(thread.id);
    const frames = await thread.frames(0, depth);
    const [runner, bottom] = await Promise.all([this.runnerAmong(frames), frames.at(-1)?.method.info()]);
    if (runner >= 0) return (await this.recording())?.currentOf(thread.id);
    return bottom?.name === 'main' ? undefined : (await this.recording())?.startOf(thread.id);
  }

  /** As with `runBlocking` or a parallel stream, whose caller takes part in the work. Such a hop says nothing new. */
  private async isStillOnStack(thread: HeldThread, { frames: places }: Hop): Promise<boolean> {
    const frames = await thread.affordableFrames(0, COMPARED_FRAMES);
    const callers = frames.slice((await this.runnerAmong(frames)) + 1);
    return places.length > 0 && places.length <= callers.length && haveAll(callers, places);
  }

  /** The position of the topmost frame that may be running a task, or -1. */
  private async runnerAmong(frames: readonly Frame[]): Promise<number> {
    const [runners, names] = await Promise.all([this.runners(), namesOf(frames)]);
    return names.findIndex((name) => runners.some((prefix) => name.startsWith(prefix)));
  }

  private async recording(): Promise<Records | undefined> {
    if (this.records) return this.records;
    const recorder = asObject(await staticValue(this.vm, await this.hooks(), 'recorder'));
    const snapshot = recorder && (await new Reader(this.vm).snapshot(recorder));
    return (this.records ??= snapshot && new Records(this.vm, snapshot));
  }

  private readonly hooks = lazy(() => this.typeNamed('Hooks'));

  /** How the names of the classes that run tasks start. */
  private readonly runners = lazy(
    async (): Promise<string[]> =>
      (await staticText(this.vm, await this.typeNamed('Agent'), 'runners'))?.split(' ') ?? [],
  );

  private async typeNamed(simpleName: string): Promise<TypeMirror> {
    return required(await recorderClass(this.vm, simpleName), simpleName);
  }
}

function namesOf(frames: readonly Frame[]): Promise<string[]> {
  return Promise.all(frames.map(({ method }) => method.owner.name()));
}

function hopOf({ text, threadName = '' }: Recorded, omitted: number): Hop {
  const [kind = '', ...lines] = text?.split('\n') ?? [];
  const name = escapeUnprintable(threadName.length > MAX_NAME ? `${threadName.slice(0, MAX_NAME)}…` : threadName);
  const label = text === undefined ? EVICTED : (NO_STACK[kind] ?? `${kind} on thread ${name}`);
  const gap = omitted > 0 ? `, before ${omitted} more ${omitted === 1 ? 'hop' : 'hops'}` : '';
  return { label: label + gap, threadName, frames: lines.map(placeOf), isGap: lines.length === 0 };
}

function placeOf(line: string): RecordedPlace {
  const [className = '', methodName = '', fileName, number] = line.split('\t');
  return { className, methodName, fileName: fileName || undefined, line: Number(number) };
}

/** Whether the frames have all of these places, in order. A Throwable leaves out hidden frames, such as lambdas' glue. */
async function haveAll(frames: readonly Frame[], places: readonly RecordedPlace[]): Promise<boolean> {
  const placeAt = async ({ method, location }: Frame): Promise<string> => {
    const [className, info, line] = await Promise.all([
      method.owner.name(),
      method.info(),
      method.lineAt(location.index),
    ]);
    return `${className} ${info?.name} ${line ?? -1}`;
  };
  const wanted = places.map(({ className, methodName, line }) => `${className} ${methodName} ${Math.max(line, -1)}`);
  for (const place of await Promise.all(frames.map(placeAt))) if (place === wanted[0]) wanted.shift();
  return wanted.length === 0;
}
