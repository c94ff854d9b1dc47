// V8's defaults suit a server. These are for an adapter in a process of its own, which works in short bursts.
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

const YOUNG_BYTES = 6 * 1024 * 1024;
const LOOK_MS = 30;
const changed: { name: string; usual: number; ours: number }[] = [];

export function tuneEngine(): void {
  // Optimizing code that is merely warm takes a core from the JVM. Only Node 20's V8 has this flag.
  if (process.versions.v8.startsWith('11.3.')) change('interrupt-budget', 67_584, 1_000_000);
  limitYoungGeneration();
}

/** V8 refuses code that was cached under other flags. */
export function withUsualFlags<T>(work: () => T): T {
  for (const { name, usual } of changed) setFlagsFromString(`--${name}=${usual}`);
  try {
    return work();
  } finally {
    for (const { name, ours } of changed) setFlagsFromString(`--${name}=${ours}`);
  }
}

function change(name: string, usual: number, ours: number): void {
  changed.push({ name, usual, ours });
  setFlagsFromString(`--${name}=${ours}`);
}

/** The adapter's garbage is short-lived, and V8 would take 30 MB more for it and keep them. */
function limitYoungGeneration(): void {
  const size = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')?.space_size ?? 0;
  // A running V8 takes no maximum, but it can be told to grow no further.
  if (size >= YOUNG_BYTES) change('semi-space-growth-factor', 2, 1);
  else setTimeout(limitYoungGeneration, LOOK_MS).unref();
}
