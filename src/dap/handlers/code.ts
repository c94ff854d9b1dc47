import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { positionOf } from '../../debug/frames';
import { instructionText } from '../../java/classfile/listing';
import { UserError } from '../../util/errors';
import { reportingCompileErrors } from '../compileErrors';
import type { RedefineResult } from '../customRequests';
import type { Handlers } from '../handler';

const MAX_ROWS = 100_000;

export const codeHandlers = {
  /** DAP wants exactly as many rows as were asked for, so those outside the method are marked invalid. */
  async disassemble(
    { memoryReference, offset, instructionOffset = 0, instructionCount }: Dap.DisassembleArguments,
    { adapter },
  ) {
    const { client, addresses, debuggee } = adapter;
    debuggee.vm.agent.require('canGetBytecodes');
    const at = addresses.find(memoryReference, offset);
    if (!at) throw new UserError(`There is no code at ${memoryReference}. Open the view again from a frame.`);
    const { method } = at;
    const [code, bytes, variables, pool, className, info] = await Promise.all([
      method.instructions(),
      method.bytecodes(),
      method.variables(),
      method.owner.constantPool(),
      method.owner.name(),
      method.info(),
    ]);
    const { sources } = debuggee.context;
    const hasLines = (await method.lines()).length > 0;
    const places = await Promise.all(
      hasLines ? code.map(({ index }) => positionOf(method, index, sources, 'search')) : [],
    );
    const position =
      at.index < 0
        ? at.index
        : at.index >= bytes.length
          ? code.length + at.index - bytes.length
          : code.findLastIndex(({ index }) => index <= at.index);
    const instructions = Array.from(
      { length: Math.min(instructionCount, MAX_ROWS) },
      (_, row): Dap.DisassembledInstruction => {
        const number = position + instructionOffset + row;
        const instruction = code[number];
        if (!instruction)
          return {
            address: addresses.of(method, number < 0 ? number : bytes.length + number - code.length),
            instruction: '',
            presentationHint: 'invalid',
          };
        const { index, next } = instruction;
        const { path, line } = places[number] ?? {};
        return {
          address: addresses.of(method, index),
          instructionBytes: bytes.toString('hex', index, Math.min(next, index + 6)).replace(/..(?=.)/g, '$& '),
          instruction: `${index}: ${instructionText(instruction, pool, variables)}`,
          symbol: index === 0 ? `${className}.${info?.name}` : undefined,
          ...(path && line ? { location: client.source(path), line: client.line(line) } : {}),
        };
      },
    );
    return { instructions };
  },

  async redefineClasses(_: object, { adapter, signal }): Promise<RedefineResult> {
    const { client, debuggee, run } = adapter;
    if (adapter.settings.hotCodeReplace === 'never')
      throw new UserError('Hot code replace is off. Set jvmDebug.hotCodeReplace to "auto" or "manual".');
    const changedClasses = await reportingCompileErrors(client, run?.hotSwap?.replace(signal) ?? Promise.resolve([]));
    if (changedClasses.length === 0) return { changedClasses, obsoleteFrames: [] };
    client.say(`Replaced the code of ${changedClasses.join(', ')}.`);
    const obsolete = await Promise.all(
      debuggee.stops.all.map(async (stop) => {
        const frame = (await stop.thread.affordableFrames().catch(() => [])).findLast(
          ({ method }) => method.isObsolete,
        );
        return frame
          ? [{ threadId: adapter.threads.numberOf(stop.thread.id), frameId: adapter.frames.add(stop, frame) }]
          : [];
      }),
    );
    adapter.refreshStacks();
    return { changedClasses, obsoleteFrames: obsolete.flat() };
  },
} satisfies Handlers;
