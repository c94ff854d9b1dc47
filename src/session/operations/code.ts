import { positionOf } from '../../debug/frames';
import { instructionText } from '../../java/classfile/listing';
import { ifGone } from '../../jdwp/errors';
import { UserError } from '../../util/errors';
import type { MethodMirror } from '../../vm/types/methodMirror';
import type { FrameRef } from '../results';
import { reportingCompileErrors } from '../runs/compileErrors';
import type { Session } from '../session';
import { frameRef } from './variables';

export interface ListedInstruction {
  readonly index: number;
  readonly bytes: Buffer;
  readonly text: string;
  readonly path?: string;
  readonly line?: number;
}

export interface Replaced {
  readonly changedClasses: string[];
  /** The deepest frame of each stopped thread that still runs replaced code. */
  readonly obsoleteFrames: { thread: number; frame: FrameRef }[];
}

export async function disassemble(
  { debuggee }: Session,
  method: MethodMirror,
): Promise<{ name: string; size: number; code: ListedInstruction[] }> {
  debuggee.vm.agent.require('canGetBytecodes');
  const [instructions, bytes, variables, pool, className, info, lines] = await Promise.all([
    method.instructions(),
    method.bytecodes(),
    method.variables(),
    method.owner.constantPool(),
    method.owner.name(),
    method.info(),
    method.lines(),
  ]);
  const code = instructions.map(async (instruction): Promise<ListedInstruction> => {
    const { index, next } = instruction;
    const place = lines.length > 0 ? await positionOf(method, index, debuggee.context.sources, 'search') : undefined;
    return { ...place, index, bytes: bytes.subarray(index, next), text: instructionText(instruction, pool, variables) };
  });
  return { name: `${className}.${info?.name}`, size: bytes.length, code: await Promise.all(code) };
}

/** Hot code replace. It fails with the code `restartNeeded` for a change that the JVM cannot take. */
export async function replaceCode(
  { client, debuggee, run, settings, threads }: Session,
  signal: AbortSignal,
): Promise<Replaced> {
  if (settings.hotCodeReplace === 'never')
    throw new UserError('Hot code replace is off. Set jvmDebug.hotCodeReplace to "auto" or "manual".');
  const changedClasses = run?.hotSwap ? await reportingCompileErrors(client, run.hotSwap.replace(signal)) : [];
  if (changedClasses.length === 0) return { changedClasses, obsoleteFrames: [] };
  client.say(`Replaced the code of ${changedClasses.join(', ')}.`);
  const obsolete = await Promise.all(
    debuggee.stops.all.map(async (stop) => {
      const frame = (await stop.thread.affordableFrames().catch(ifGone))?.findLast(({ method }) => method.isObsolete);
      return frame ? [{ thread: threads.numberOf(stop.thread.id), frame: frameRef(debuggee, stop, frame) }] : [];
    }),
  );
  run?.shown?.refreshStacks();
  return { changedClasses, obsoleteFrames: obsolete.flat() };
}

export async function countInstances({
  debuggee,
}: Session): Promise<{ name: string; count: number; change?: number }[]> {
  return (await import('../../diagnostics/heap/histogram')).classHistogram(debuggee);
}
