// All that a read-only target can tell: its threads at one moment.
import { UserError } from '../../util/errors';
import type { PrintedFrame } from '../frameText';

export interface Lock {
  readonly address: string;
  readonly className: string;
}

export interface Wait {
  /** To enter a monitor, in `Object.wait`, or parked on a `java.util.concurrent` object. */
  readonly kind: 'monitor' | 'notification' | 'parked';
  readonly lock: Lock;
}

interface SnapshotFrame extends PrintedFrame {
  readonly monitors: Lock[];
}

export interface SnapshotThread {
  /** The same in each snapshot of one JVM. */
  readonly key: string;
  /** Fit to show: control characters are escaped, as in all of a snapshot's names. */
  readonly name: string;
  readonly isDaemon: boolean;
  readonly cpuTime: string | undefined;
  /** Such as `BLOCKED (on object monitor)`. */
  state: string;
  wait?: Wait;
  readonly frames: SnapshotFrame[];
  /** The `java.util.concurrent` locks that it holds, which belong to no frame. */
  readonly synchronizers: Lock[];
}

export interface Snapshot {
  readonly threads: readonly SnapshotThread[];
  /** The thread dump that it was read from. */
  readonly text: string;
}

/** The one way in to a target that cannot be debugged, only looked at. */
export interface SnapshotSource {
  /** Such as `JVM 1234`. */
  readonly title: string;
  /** Why nothing but snapshots can be had, as a clause. */
  readonly limitation: string;
  /** What the user can do about that. */
  readonly advice: string;
  readonly jdkHome: string | undefined;
  /** Set if the target is a running process, whose next snapshot may differ. */
  readonly processId?: number;
  /** Throws `TargetGone` if there will be no more. */
  take(signal: AbortSignal): Promise<Snapshot>;
  systemProperties(signal: AbortSignal): Promise<ReadonlyMap<string, string>>;
}

export class TargetGone extends UserError {}
