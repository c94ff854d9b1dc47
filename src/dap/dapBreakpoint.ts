import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Breakpoint } from '../debug/breakpoints/breakpoint';
import type { Client } from './client';

export function toDapBreakpoint({ id, spec: { place }, status }: Breakpoint, client: Client): Dap.Breakpoint {
  const { state, message } = status;
  const result = { id, verified: state === 'bound', message, reason: state === 'bound' ? undefined : state };
  if (place.kind !== 'line') return result;
  const line = status.line ?? place.line;
  return {
    ...result,
    source: client.source(place.file.path),
    line: client.line(line),
    column: place.column && line === place.line ? client.column(place.column) : undefined,
  };
}
