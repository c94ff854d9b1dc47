import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { addressOf, referenceOf, uriOf } from '../sources/library/address';
import { baseName } from '../sources/sourceFile';
import { UserError } from '../util/errors';
import type { SourceTraits } from './custom/sources';

const HELIX = 'hx';

export interface Wire {
  event(name: string, body?: object): void;
  /** Counts `text` as sent. If the client is behind, the promise tells when it can take more. */
  room(text: string): Promise<void> | undefined;
  request(command: string, args: object): Promise<unknown>;
}

/** The editor at the other end: what it supports, and how it counts lines and writes paths. */
export class Client {
  traits: Partial<Dap.InitializeRequestArguments> & SourceTraits = {};

  private readonly libraryUris = new Map<number, string>();
  private notices = 0;
  private hasStopped = false;

  constructor(readonly wire: Wire) {}

  output(
    output: string,
    category: 'console' | 'important' | 'stdout' | 'stderr',
    at?: { path: string; line: number; column?: number },
  ): void {
    const place = at && {
      source: this.source(at.path),
      line: this.line(at.line),
      column: at.column && this.column(at.column),
    };
    this.wire.event('output', { category, output, ...place });
  }

  /** The caller holds further output back until the promise, if there is one, resolves. */
  programOutput(text: string, stream: 'stdout' | 'stderr'): Promise<void> | undefined {
    this.output(text, stream);
    return this.wire.room(text);
  }

  say(text: string): void {
    this.output(`${text}\n`, 'console');
  }

  /** Shows a progress notice, if the editor has them. Returns what ends it. */
  progress(title: string, requestId: number | undefined): () => void {
    if (!this.traits.supportsProgressReporting) return () => undefined;
    const progressId = `${requestId ?? 0}/${++this.notices}`;
    this.wire.event('progressStart', { progressId, title, requestId, cancellable: requestId !== undefined });
    return () => this.wire.event('progressEnd', { progressId });
  }

  announceThread(threadId: number, reason: 'started' | 'exited'): void {
    // Helix selects each thread that it hears of, and would step that one instead of the stopped one.
    if (this.traits.clientID !== HELIX) this.wire.event('thread', { reason, threadId });
  }

  announceStop(body: Dap.StoppedEvent['body']): void {
    // At a session's first stop, only a thread event makes Helix select the thread.
    if (this.traits.clientID === HELIX && !this.hasStopped)
      this.wire.event('thread', { reason: 'started', threadId: body.threadId });
    this.hasStopped = true;
    this.wire.event('stopped', body);
  }

  invalidate(areas: Dap.InvalidatedAreas[]): void {
    if (this.traits.supportsInvalidatedEvent) this.wire.event('invalidated', { areas });
  }

  source(path: string): Dap.Source {
    const address = addressOf(path);
    if (address) {
      const sourceReference = this.traits.supportsSourceUris ? undefined : referenceOf(path);
      if (sourceReference) this.libraryUris.set(sourceReference, path);
      return { name: address.fileName, path, sourceReference };
    }
    return { name: baseName(path), path: this.traits.pathFormat === 'uri' ? pathToFileURL(path).href : path };
  }

  pathOf(source: Dap.Source | undefined): string | undefined {
    const address = addressOf(source?.path ?? '');
    const library = address ? uriOf(address) : this.libraryUris.get(source?.sourceReference ?? 0);
    if (library) return library;
    return source?.path?.startsWith('file:') ? pathOfFileUri(source.path) : source?.path;
  }

  line(line: number): number {
    return this.traits.linesStartAt1 === false ? line - 1 : line;
  }

  column(column: number): number {
    return this.traits.columnsStartAt1 === false ? column - 1 : column;
  }

  ownLine(line: number): number {
    return line - this.line(0);
  }

  ownColumn(column: number): number {
    return column - this.column(0);
  }
}

function pathOfFileUri(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    throw new UserError(`${uri} is not the URI of a file on this machine. Give the source by its path.`);
  }
}
