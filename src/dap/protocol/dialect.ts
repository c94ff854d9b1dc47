import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Breakpoint } from '../../debug/breakpoints/breakpoint';
import type { SourcePlace } from '../../session/client';
import { addressOf, referenceOf, uriOf } from '../../sources/library/address';
import { baseName } from '../../sources/sourceFile';
import { UserError } from '../../util/errors';
import type { SourceTraits } from './customRequests';

/** What the editor at the other end supports, and how it counts lines and writes paths. */
export class Dialect {
  traits: Partial<Dap.InitializeRequestArguments> & SourceTraits = {};
  private readonly libraryUris = new Map<number, string>();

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

  place({ path, line, column }: SourcePlace): { source: Dap.Source; line: number; column?: number } {
    return { source: this.source(path), line: this.line(line), column: column && this.column(column) };
  }

  breakpoint({ id, spec: { place }, status }: Breakpoint): Dap.Breakpoint {
    const { state, message } = status;
    const result = { id, verified: state === 'bound', message, reason: state === 'bound' ? undefined : state };
    if (place.kind !== 'line') return result;
    const line = status.line ?? place.line;
    return {
      ...result,
      ...this.place({ path: place.file.path, line, column: line === place.line ? place.column : undefined }),
    };
  }
}

function pathOfFileUri(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof URIError)) throw error;
    throw new UserError(`${uri} is not the URI of a file on this machine. Give the source by its path.`);
  }
}
