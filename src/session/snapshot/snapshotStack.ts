// The frames of a snapshot. In place of variables, each has its locks and its thread.
import { libraryAddressOf, sourceOfFrame } from '../../diagnostics/frameText';
import { awaitedLockText, heldLockText } from '../../diagnostics/snapshot/describe';
import type { Lock, SnapshotThread } from '../../diagnostics/snapshot/snapshot';
import { isJdkClass, withoutPackage } from '../../java/descriptors';
import { uriOf } from '../../sources/library/address';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { FrameRef, Scope, StackFrame } from '../results';
import type { SnapshotView } from './snapshotView';

type Fact = readonly [name: string, text: string | undefined];

const WAIT_LABELS = { monitor: 'waiting to lock', notification: 'waiting on', parked: 'parked on' };

export class SnapshotFrame implements FrameRef {
  readonly lifetime = this.view.lifetime;

  constructor(
    private readonly view: SnapshotView,
    readonly thread: SnapshotThread,
    private readonly depth: number,
  ) {}

  scopes(): Promise<Scope[]> {
    const { thread, depth, view } = this;
    const held = (label: string, all: readonly Lock[]): Fact[] =>
      all.map((lock, at) => [all.length > 1 ? `${label} ${at + 1}` : label, heldLockText(lock, view.locks)]);
    const others = thread.frames.flatMap(({ monitors }, at) => (at === depth ? [] : monitors));
    return Promise.resolve([
      this.scope('Locks', [
        [thread.wait ? WAIT_LABELS[thread.wait.kind] : '', awaitedLockText(thread, view.locks)],
        ...held('frame holds', thread.frames[depth]?.monitors ?? []),
        ...held('thread holds', [...others, ...thread.synchronizers]),
      ]),
      this.scope('Thread', [
        ['name', `"${thread.name}"`],
        ['state', thread.state],
        ['daemon', `${thread.isDaemon}`],
        ['CPU time', thread.cpuTime],
      ]),
    ]);
  }

  private scope(title: string, facts: readonly Fact[]): Scope {
    const variables = facts.flatMap(([name, text]) => (text ? [{ name, text }] : []));
    return { name: title, children: { lifetime: this.lifetime, variables: () => Promise.resolve(variables) } };
  }
}

export async function stackFrame(
  printed: SnapshotThread['frames'][number],
  frame: FrameRef,
  { sources, hasJdkSources, isQualified }: { sources: SourceFinder; hasJdkSources: boolean; isQualified: boolean },
): Promise<StackFrame> {
  const { className, method, fileName, line, isNative } = printed;
  const own = line ? await sourceOfFrame(sources, printed) : undefined;
  const path =
    own ?? (line && (hasJdkSources || !isJdkClass(className)) ? uriOf(libraryAddressOf(printed)) : undefined);
  const note = isNative ? ' [native]' : !path && fileName && line ? ` ${fileName}:${line}` : '';
  const name = `${isQualified ? className : withoutPackage(className)}.${method}${note}`;
  return { frame, name, path, line: line || undefined, isSubdued: !own };
}
