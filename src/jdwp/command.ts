import type { Capability } from './capabilities';
import type { Codec } from './codec';

export interface Command<Request, Reply> {
  readonly name: string;
  /** `set << 8 | number`, as in the packet header. */
  readonly code: number;
  readonly request: Codec<Request>;
  readonly reply: Codec<Reply>;
  readonly needs?: Capability;
}

type Row = readonly [number: number, request: Codec<unknown>, reply: Codec<unknown>, needs?: Capability];
type CommandOf<R> = R extends readonly [number, Codec<infer Request>, Codec<infer Reply>, Capability?]
  ? Command<Request, Reply>
  : never;

export function commandSet<const Rows extends Record<string, Row>>(
  setName: string,
  set: number,
  rows: Rows,
): { readonly [Name in keyof Rows]: CommandOf<Rows[Name]> } {
  const commands = Object.entries(rows).map(([name, [number, request, reply, needs]]) => [
    name,
    { name: `${setName}.${name}`, code: (set << 8) | number, request, reply, needs },
  ]);
  return Object.fromEntries(commands) as { [Name in keyof Rows]: CommandOf<Rows[Name]> };
}
