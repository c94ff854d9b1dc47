// The program and its tests each have a ledger of the same folders. What one has compiled of Kotlin, the other takes over.
import type { Ledger } from './ledger';

/** A compilation that changed nothing which other files see: the hashes of its sources and classes, null for none. */
export type BodyEdit = readonly (readonly [file: string, before: string | null, after: string | null])[];

/** The ledger with each of the edits that starts from what it has. */
export function withBodyEdits(ledger: Ledger, edits: readonly BodyEdit[]): Ledger {
  const inputs = { ...ledger.inputs };
  const removed = new Set<string>();
  for (const edit of edits) {
    if (edit.some(([file, before]) => (inputs[file]?.hash ?? null) !== before)) continue;
    for (const [file, , hash] of edit) {
      if (hash === null) {
        delete inputs[file];
        removed.add(file);
      } else inputs[file] = { stamp: '', hash };
    }
  }
  return { ...ledger, inputs, made: ledger.made.filter((file) => file in inputs || !removed.has(file)) };
}
