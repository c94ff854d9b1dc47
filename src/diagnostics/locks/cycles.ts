/**
 * The deadlocks among threads that each wait for at most one other. In a cycle, each thread waits for the next and the
 * last for the first. A thread that only queues behind a cycle is not part of it.
 */
export function findCycles<Thread>(waitsFor: ReadonlyMap<Thread, Thread>): Thread[][] {
  const cycles: Thread[][] = [];
  const seen = new Set<Thread>();
  for (const start of waitsFor.keys()) {
    const path: Thread[] = [];
    let next: Thread | undefined = start;
    while (next !== undefined && !seen.has(next)) {
      seen.add(next);
      path.push(next);
      next = waitsFor.get(next);
    }
    const entry = next === undefined ? -1 : path.indexOf(next);
    if (entry >= 0) cycles.push(path.slice(entry));
  }
  return cycles;
}
