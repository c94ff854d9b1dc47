import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { ifSystemError } from '../util/failures';

export const HISTORY_SIZE = 1000;

function historyFile(): string {
  const state = process.env.XDG_STATE_HOME || process.env.LOCALAPPDATA || path.join(homedir(), '.local', 'state');
  return path.join(state, 'jvm-debug', 'history');
}

/** The commands of earlier sessions, newest first. */
export function loadHistory(): string[] {
  try {
    const lines = readFileSync(historyFile(), 'utf8').split('\n').filter(Boolean);
    const kept = lines.slice(-HISTORY_SIZE);
    if (lines.length > 2 * HISTORY_SIZE) writeFileSync(historyFile(), `${kept.join('\n')}\n`);
    return kept.reverse();
  } catch (error) {
    return ifSystemError(error) ?? [];
  }
}

export function remember(command: string): void {
  try {
    mkdirSync(path.dirname(historyFile()), { recursive: true });
    // An expression may hold a secret.
    appendFileSync(historyFile(), `${command}\n`, { mode: 0o600 });
  } catch (error) {
    // A read-only home costs only the history.
    ifSystemError(error);
  }
}
