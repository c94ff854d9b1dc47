import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { disassemble } from '../../session/operations/code';
import { librarySource, listLibraries, loadedSources } from '../../session/operations/sources';
import { addressOf } from '../../sources/library/address';
import { UserError } from '../../util/errors';
import type { Handlers } from './handler';

const MAX_ROWS = 100_000;
const SHOWN_BYTES = 6;

export const codeHandlers = {
  async source({ source, sourceReference }: Dap.SourceArguments, call) {
    const uri = call.dialect.pathOf({ sourceReference, ...source }) ?? '';
    const isJava = addressOf(uri)?.fileName.endsWith('.java');
    return { content: await librarySource(call, uri), mimeType: isJava ? 'text/x-java-source' : undefined };
  },

  loadedSources: async (_: Dap.LoadedSourcesArguments, { session, dialect }) => ({
    sources: (await loadedSources(session)).map((path) => dialect.source(path)),
  }),

  async modules({ startModule, moduleCount }: Dap.ModulesArguments, { session }) {
    const { libraries, total } = await listLibraries(session, startModule, moduleCount || undefined);
    const modules = libraries.map(({ name, path, sourcesJar }): Dap.Module => ({
      id: path ?? name,
      name,
      path,
      symbolFilePath: sourcesJar || undefined,
      symbolStatus: sourcesJar === undefined ? undefined : sourcesJar ? 'Sources found' : 'No sources',
    }));
    return { modules, totalModules: total };
  },

  /** DAP wants exactly as many rows as were asked for, so those outside the method are marked invalid. */
  async disassemble(
    { memoryReference, offset, instructionOffset = 0, instructionCount }: Dap.DisassembleArguments,
    { session, dialect, references: { addresses } },
  ) {
    const at = addresses.find(memoryReference, offset);
    if (!at) throw new UserError(`There is no code at ${memoryReference}. Open the view again from a frame.`);
    const { name, size, code } = await disassemble(session, at.method);
    const inside = code.findLastIndex(({ index }) => index <= at.index);
    const position = at.index < 0 ? at.index : at.index >= size ? code.length + at.index - size : inside;
    const rowAt = (number: number): Dap.DisassembledInstruction => {
      const { index = number < 0 ? number : size + number - code.length, bytes, text, path, line } = code[number] ?? {};
      const address = addresses.of(at.method, index);
      if (!bytes) return { address, instruction: '', presentationHint: 'invalid' };
      return {
        address,
        instructionBytes: bytes.toString('hex', 0, SHOWN_BYTES).replace(/..(?=.)/g, '$& '),
        instruction: `${index}: ${text}`,
        symbol: number === 0 ? name : undefined,
        ...(path && line ? { location: dialect.source(path), line: dialect.line(line) } : {}),
      };
    };
    const length = Math.min(instructionCount, MAX_ROWS);
    return { instructions: Array.from({ length }, (_, row) => rowAt(position + instructionOffset + row)) };
  },
} satisfies Handlers;
