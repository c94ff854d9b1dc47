// V8's format for a CPU profile, which VS Code, Chrome's tools and speedscope show.
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { withoutPackage } from '../../java/descriptors';
import type { JdkHints } from '../../project/jdk';
import { LIBRARY_SCHEME, PROFILED_SCHEME, uriOf } from '../../sources/library/address';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { LocalJvm } from '../../target/local/localJvms';
import { UserError } from '../../util/errors';
import { mapFiles } from '../../util/files';
import { inScratchFolder } from '../../util/scratch';
import { libraryAddressOf, sourceOfFrame } from '../frameText';
import { place, type Destination } from '../toolbox/delivery';
import { readSamples, type Sample, type SampledFrame } from './samples';

export interface Conversion {
  readonly sources: SourceFinder;
  readonly jdk: JdkHints;
  readonly signal: AbortSignal;
}

export interface MethodTime {
  /** With the line on which the most time went, in the method or in its calls. */
  frame: SampledFrame;
  /** Its file in the workspace. */
  file?: string;
  /** The samples in which it was the innermost. */
  self: number;
  /** Those in which it was the innermost of the workspace's methods. */
  withLibraries: number;
  readonly lines: Map<number | undefined, number>;
}

export interface Profile {
  readonly samples: number;
  readonly periodMicroseconds: number;
  readonly methods: readonly MethodTime[];
  readonly classPath: readonly string[];
}

interface ProfileNode {
  readonly id: number;
  readonly callFrame: { functionName: string; scriptId: string; url: string; lineNumber: number; columnNumber: number };
  hitCount: number;
  readonly children: number[];
}

function keyOf({ className, method, descriptor }: SampledFrame): string {
  return `${className}.${method}${descriptor}`;
}

async function methodsIn(samples: readonly Sample[], sources: SourceFinder): Promise<Map<string, MethodTime>> {
  const methods = new Map<string, MethodTime>();
  const counts = new Map<Sample['stack'], number>();
  for (const { stack } of samples) counts.set(stack, (counts.get(stack) ?? 0) + 1);
  for (const [stack, count] of counts)
    for (const frame of stack) {
      const method: MethodTime = methods.get(keyOf(frame)) ?? { frame, self: 0, withLibraries: 0, lines: new Map() };
      methods.set(keyOf(frame), method);
      method.lines.set(frame.line, (method.lines.get(frame.line) ?? 0) + count);
      if (
        frame.line &&
        (method.lines.get(frame.line) ?? 0) > (method.frame.line ? (method.lines.get(method.frame.line) ?? 0) : 0)
      )
        method.frame = frame;
    }
  await mapFiles([...methods.values()], async (method) => {
    // A generated class, such as a proxy, is named after a source file but has no lines in it.
    if (method.frame.line) method.file = await sourceOfFrame(sources, method.frame);
  });
  for (const [stack, count] of counts) {
    const onStack = stack.flatMap((frame) => methods.get(keyOf(frame)) ?? []);
    const [top, own] = [onStack.at(-1), onStack.findLast(({ file }) => file)];
    if (top) top.self += count;
    if (own) own.withLibraries += count;
  }
  return methods;
}

function callFrameOf({ frame, file }: MethodTime): ProfileNode['callFrame'] {
  const { className, method, line } = frame;
  const url = file
    ? pathToFileURL(file).href
    : (uriOf(libraryAddressOf(frame))?.replace(LIBRARY_SCHEME, PROFILED_SCHEME) ?? '');
  return {
    functionName: `${withoutPackage(className)}.${method}`,
    scriptId: '0',
    url,
    lineNumber: (line ?? 1) - 1,
    columnNumber: 0,
  };
}

/** The format has one thread, so each of ours is a branch of the root, and they follow one another in time. */
function cpuProfileOf(samples: readonly Sample[], methods: ReadonlyMap<string, MethodTime>, period: number): object {
  const nodes: ProfileNode[] = [];
  const children = new Map<string, ProfileNode>();
  const add = (callFrame: ProfileNode['callFrame']): ProfileNode => {
    const node = { id: nodes.length + 1, callFrame, hitCount: 0, children: [] };
    return (nodes.push(node), node);
  };
  const label = (functionName: string): ProfileNode['callFrame'] => ({
    functionName,
    scriptId: '0',
    url: '',
    lineNumber: -1,
    columnNumber: -1,
  });
  const below = (parent: ProfileNode, key: string): ProfileNode => {
    const method = methods.get(key);
    let node = children.get(`${parent.id} ${key}`);
    if (!node) parent.children.push((node = add(method ? callFrameOf(method) : label(key))).id);
    return (children.set(`${parent.id} ${key}`, node), node);
  };
  const root = add(label('(root)'));
  const ids = samples.map(({ thread, stack, isCut }) => {
    const leaf = [`(thread ${thread})`, ...(isCut ? ['(deeper frames)'] : []), ...stack.map(keyOf)].reduce(below, root);
    leaf.hitCount++;
    return leaf.id;
  });
  const timeDeltas = ids.map((_, at) => (at === 0 ? 0 : period));
  return { nodes, startTime: 0, endTime: ids.length * period, samples: ids, timeDeltas };
}

/** `recorded` is the JVM that made the recording, if it is known. */
export async function writeProfile(
  recording: string,
  destination: Destination,
  { sources, jdk, signal }: Conversion,
  recorded?: Pick<LocalJvm, 'home' | 'cwd'>,
): Promise<Profile> {
  const { samples, periodMicroseconds, classPath } = await readSamples(recording, jdk, recorded?.home, signal);
  if (samples.length === 0)
    throw new UserError(
      'The recording has no sample of running Java code, so the threads were stopped, or waiting for input, a lock or a timer. Profile while the program is busy, or take a thread dump to see what they wait for.',
    );
  const methods = await methodsIn(samples, sources);
  await inScratchFolder('profile', async (folder) => {
    const draft = path.join(folder, 'draft');
    await writeFile(draft, JSON.stringify(cpuProfileOf(samples, methods, periodMicroseconds)));
    await place(draft, destination);
  });
  // A recording does not have the JVM's folder.
  const entries = classPath.filter(Boolean).map((entry) => path.resolve(recorded?.cwd ?? jdk.cwd, entry));
  return { samples: samples.length, periodMicroseconds, methods: [...methods.values()], classPath: entries };
}
