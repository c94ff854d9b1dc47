import { appendFileSync, closeSync, mkdirSync, openSync } from 'node:fs';
import path from 'node:path';
import { isObject } from '../config/option';
import { cacheFolder } from '../util/cacheFolder';
import { messageOf, UserError } from '../util/errors';
import { ifSystemError, observeFailures } from '../util/failures';
import { shortened } from '../util/text';

const MAX_LINE = 2000;
const MAX_BYTES = 256 * 1024 * 1024;
/** Shorter values, such as `1` or `true`, would be found everywhere. */
const SHORTEST_SECRET = 5;
const HIDDEN = '<hidden>';

/** The log of the `trace` attribute. Each line is written at once, since the last ones matter most after a crash. */
export class Trace {
  private readonly started = performance.now();
  private readonly secrets = new Set<string>();
  /** What came before the launch or attach that asks for the log. */
  private early: [string, unknown][] | undefined = [];
  private file: number | undefined;
  private written = 0;
  private stopObserving: (() => void) | undefined;

  get isOn(): boolean {
    return this.file !== undefined;
  }

  /** Returns the log's path, if this call has opened one. */
  start(wanted: boolean | string, cwd = '.'): string | undefined {
    const early = this.early?.splice(0) ?? [];
    this.early = undefined;
    if (!wanted || this.isOn) return undefined;
    const name = `${new Date().toISOString().replace(/[:.]/g, '-')}.log`;
    const file = wanted === true ? cacheFolder('traces', name) : path.resolve(cwd, wanted);
    try {
      mkdirSync(path.dirname(file), { recursive: true });
      this.file = openSync(file, 'a', 0o600);
    } catch (error) {
      throw new UserError(
        `The trace cannot be written (${messageOf(error)}). Set "trace" to a file that can, or to true.`,
      );
    }
    this.stopObserving = observeFailures((error) =>
      this.write('UNEXPECTED', (error as Error | undefined)?.stack ?? error),
    );
    for (const [what, detail] of early) this.write(what, detail);
    return file;
  }

  /** These values are left out wherever they turn up, as in the program's output. */
  hide(env: unknown): void {
    for (const value of isObject(env) ? Object.values(env) : [])
      if (typeof value === 'string' && value.length >= SHORTEST_SECRET) this.secrets.add(value);
  }

  write(what: string, detail: unknown): void {
    if (this.early && this.early.length < 100) this.early.push([what, detail]);
    if (this.file === undefined) return;
    const text = JSON.stringify(detail, (key, value: unknown) => this.shown(key, value)) ?? '';
    const time = ((performance.now() - this.started) / 1000).toFixed(3).padStart(9);
    const line = `${time} ${what} ${shortened(text, MAX_LINE)}\n`;
    try {
      appendFileSync(this.file, line);
      if ((this.written += line.length) > MAX_BYTES) this.close();
    } catch (error) {
      // A full disk must not end the debugging.
      this.close();
      ifSystemError(error);
    }
  }

  close(): void {
    this.stopObserving?.();
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private shown(key: string, value: unknown): unknown {
    if (key === 'env' && isObject(value)) return Object.fromEntries(Object.keys(value).map((name) => [name, HIDDEN]));
    if (typeof value === 'bigint') return `${value}`;
    if (typeof value === 'string')
      return [...this.secrets].reduce((text, secret) => text.replaceAll(secret, HIDDEN), value);
    if (isObject(value) && value.type === 'Buffer' && Array.isArray(value.data)) return `${value.data.length} bytes`;
    // The elements of an array could spell out a secret.
    if (key === 'values' && Array.isArray(value) && value.length > 0 && value.every(isByteOrChar))
      return `${value.length} elements`;
    return Array.isArray(value) && value.length > 50
      ? [...(value as unknown[]).slice(0, 50), `${value.length - 50} more`]
      : value;
  }
}

function isByteOrChar(element: unknown): boolean {
  return isObject(element) && (element.tag === 'B' || element.tag === 'C');
}
