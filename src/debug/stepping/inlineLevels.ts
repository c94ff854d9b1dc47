// Steps treat what the Call Stack shows as an inlined frame as they treat any other.
import { levelsAt, type Level } from '../../java/classfile/kotlinVariables';
import type { Frame } from '../../vm/threads/frame';
import type { StepKind } from './course';

/** The lines of the frame's innermost level that Step Out passes, or those of its calls that Step Over passes. */
export async function linesOfLevel(frame: Frame, kind: StepKind): Promise<number[]> {
  const { method } = frame;
  const [from, className, info, table = [], lines, smap, instructions] = await Promise.all([
    frame.levels(),
    method.owner.name(),
    method.info(),
    method.variables(),
    method.lines(),
    method.owner.smap(),
    method.instructions(),
  ]);
  const code = { className, methodName: info?.name ?? '', table, lines, smap, instructions };
  const isPassed = (levels: readonly Level[]): boolean => {
    if (!from.every((level, at) => isSame(level, levels[at]))) return false;
    // Step Over stops in the lambdas that are written in the code being stepped.
    return kind === 'out' || (kind === 'over' && !isWrittenIn(levels.at(-1), levels[from.length - 1]));
  };
  return lines.filter(({ index }) => isPassed(levelsAt(code, index))).map(({ line }) => line);
}

function isSame(level: Level, other: Level | undefined): boolean {
  return level.kind === other?.kind && level.name === other.name && level.lambdaClass === other.lambdaClass;
}

function isWrittenIn(level: Level | undefined, around: Level | undefined): boolean {
  return level !== undefined && (level === around || isWrittenIn(level.enclosing, around));
}
