import { positionOf } from '../../debug/frames';
import type { Stop } from '../../debug/threads/stop';
import { restartableAmong } from '../../debug/threads/threadControl';
import type { ClassCount } from '../../diagnostics/heap/classSizes';
import { decodeInstructions } from '../../java/classfile/bytecode';
import { instructionText } from '../../java/classfile/listing';
import { ifGone } from '../../jdwp/errors';
import { UserError } from '../../util/errors';
import type { MethodMirror } from '../../vm/types/methodMirror';
import type { FrameRef } from '../results';
import { reportingCompileErrors } from '../runs/compileErrors';
import { noProgram, type Session, type SessionCall } from '../session';
import { frameRef } from './variables';

export interface ListedInstruction {
  readonly index: number;
  readonly bytes: Buffer;
  readonly text: string;
  readonly path?: string;
  readonly line?: number;
}

/** The deepest frame of a stopped thread that still runs replaced code. */
export interface ObsoleteFrame {
  readonly thread: number;
  readonly frame: FrameRef;
  /** The deepest such frame that can be entered again. */
  readonly restartable: FrameRef | undefined;
}

export interface Replaced {
  readonly changedClasses: string[];
  readonly obsoleteFrames: ObsoleteFrame[];
}

export async function disassemble(
  { debuggee }: Session,
  method: MethodMirror,
): Promise<{ name: string; size: number; code: ListedInstruction[] }> {
  debuggee.vm.agent.require('canGetBytecodes');
  const [instructions, bytes, variables, pool, className, info, lines, recorded] = await Promise.all([
    method.instructions(),
    method.bytecodes(),
    method.variables(),
    method.constantPool(),
    method.owner.name(),
    method.info(),
    method.lines(),
    method.recorded(),
  ]);
  const ends = new Map(decodeInstructions(bytes).map(({ index, next }) => [index, next]));
  const own = instructions.filter(({ index }) => !recorded?.isAdded(index));
  const code = own.map(async (instruction): Promise<ListedInstruction> => {
    const { index } = instruction;
    const start = recorded?.pastPrefix(index) ?? index;
    const place = lines.length > 0 ? await positionOf(method, index, debuggee.context.sources, 'search') : undefined;
    return {
      ...place,
      index,
      bytes: bytes.subarray(start, ends.get(start)),
      text: instructionText(instruction, pool, variables),
    };
  });
  return { name: `${className}.${info?.name}`, size: bytes.length, code: await Promise.all(code) };
}

/** Hot code replace. It fails with the code `restartNeeded` for a change that the JVM cannot take. */
export async function replaceCode(session: Session, signal: AbortSignal): Promise<Replaced> {
  const { client, run, settings } = session;
  if (!run?.debuggee) throw noProgram();
  run.debuggee.history.requirePresent('Code cannot be replaced');
  if (settings.hotCodeReplace === 'never')
    throw new UserError('Hot code replace is off. Set jvmDebug.hotCodeReplace to "auto" or "manual".');
  const changedClasses = run.hotSwap ? await reportingCompileErrors(client, run.hotSwap.replace(signal)) : [];
  if (changedClasses.length === 0) return { changedClasses, obsoleteFrames: [] };
  client.say(`Replaced the code of ${changedClasses.join(', ')}.`);
  const obsoleteFrames = await findObsoleteFrames(session);
  run.shown?.refreshStacks();
  return { changedClasses, obsoleteFrames };
}

export async function findObsoleteFrames({ debuggee, threads }: Session): Promise<ObsoleteFrame[]> {
  const inStop = async (stop: Stop): Promise<ObsoleteFrame[]> => {
    const frames = await stop.thread.affordableFrames();
    const obsolete = frames.filter(({ method }) => method.isObsolete);
    const deepest = obsolete.at(-1);
    if (!deepest) return [];
    const canPop = debuggee.vm.agent.can('canPopFrames');
    const limit = canPop ? await restartableAmong(frames.slice(0, deepest.depth + 2)) : 0;
    const restartable = obsolete.findLast(({ depth }) => depth < limit);
    const [thread, frame] = [threads.numberOf(stop.thread.id), frameRef(debuggee, stop, deepest)];
    return [{ thread, frame, restartable: restartable && frameRef(debuggee, stop, restartable) }];
  };
  return (await Promise.all(debuggee.stops.all.map((stop) => inStop(stop).catch(ifGone)))).flatMap(
    (each) => each ?? [],
  );
}

export async function countInstances({ session, signal }: SessionCall): Promise<ClassCount[]> {
  const { debuggee } = session;
  return (await import('../../diagnostics/heap/histogram')).classHistogram(debuggee, signal);
}
