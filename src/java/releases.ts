// How Java releases differ, where the debugger has to know. Code asks for a trait, and compares no version itself.

interface Trait {
  /** The first release that has it. */
  readonly from?: number;
  /** The first release that no longer has it. */
  readonly before?: number;
  /** The releases of HotSpot on which it was seen. Empty if it is taken from the specification alone. */
  readonly seenOn: readonly number[];
}

const TRAITS = {
  /** JDWP's commands give generic signatures. */
  genericSignatures: { from: 5, seenOn: [8, 17, 25] },
  /** An event tells what a method returns. */
  returnValues: { from: 6, seenOn: [8, 17, 25] },
  /** Modules, and with them `--release`, `@argfiles` for java, and JDWP's commands for modules. */
  modules: { from: 9, seenOn: [17, 25] },
  /** A thread's name, state and group can be read as its fields, in one command. */
  threadStateInFields: { from: 9, before: 19, seenOn: [17] },
  /** A breakpoint can crash the JVM in a hot method that one redefinition has left as it was, and a later one has changed. */
  staleVersions: { before: 9, seenOn: [8] },
  /** `java Main.java` compiles and runs a file, whatever its name. */
  sourceLauncher: { from: 11, seenOn: [17, 25] },
  /** The agent walks the whole stack for each frame, so reading one that has overflowed takes minutes. */
  slowFrames: { before: 11, seenOn: [8] },
  /** ThreadReference.Stop strikes at any later place, and aborts the JVM if that is inside the agent. */
  queuedThreadStop: { before: 14, seenOn: [8, 11] },
  /** Class files can say that they are records. */
  records: { from: 16, seenOn: [17, 25] },
  /** `file.encoding` is UTF-8 in every locale. */
  utf8ByDefault: { from: 18, seenOn: [25] },
  /** IsVirtual and the modifier PlatformThreadsOnly are taken. */
  virtualThreads: { from: 19, seenOn: [25] },
  /** `stdout.encoding` and `stderr.encoding` take the place of the `sun.` properties. */
  streamEncodings: { from: 19, seenOn: [25] },
  /** A retransformation starts from the bytes that the class had when an agent first changed it, also after a redefinition. */
  staleOriginals: { before: 20, seenOn: [8, 17] },
  /** A float or a double is printed with the fewest digits that tell it from its neighbours. */
  shortestDecimals: { from: 19, seenOn: [25] },
  /** A wait for a lock of `java.util.concurrent` that ends in an exception forgets an interrupt that it has put aside. */
  lockWaitsDropInterrupts: { before: 9, seenOn: [8] },
  /** A thread that waits for a lock of `java.util.concurrent` leaves its queue in order if the wait throws. */
  guardedLockWaits: { from: 25, seenOn: [25] },
} satisfies Record<string, Trait>;

export type ReleaseTrait = keyof typeof TRAITS;

export function hasTrait(release: number, name: ReleaseTrait): boolean {
  const { from = 0, before = Infinity }: Trait = TRAITS[name];
  return release >= from && release < before;
}

export function isHotSpot(vmName: string): boolean {
  return /HotSpot|OpenJDK/.test(vmName);
}

/** A frame's id is made of its depth and its thread's resumptions, as seen on 8, 17 and 25. */
export function hasCountedFrameIds(vmName: string): boolean {
  return isHotSpot(vmName);
}
