import type { Level } from '../../java/classfile/kotlinVariables';
import type { Reference, Value } from '../../jdwp/values';
import { lineIn, type LocalVariable } from '../types/methodMirror';
import { Frame, type Inlined } from './frame';

const known = new WeakMap<Frame, Promise<readonly Frame[]>>();

/**
 * One of the calls that Kotlin has inlined into a frame, or the method that has them. Its location is that of its call
 * of the next, and it has only its own variables. `thisObject()` is the JVM's, whatever the level.
 */
export class LevelFrame extends Frame {
  override readonly variables = (): Promise<readonly LocalVariable[]> => Promise.resolve(this.visible);
  override readonly thisObject = (): Promise<Reference | undefined> => this.whole.thisObject();
  override readonly levels = (): Promise<readonly Level<LocalVariable>[]> => this.whole.levels();

  /** `height` counts from the method's own level, which is 0. */
  constructor(
    readonly whole: Frame,
    readonly height: number,
    readonly level: Level<LocalVariable>,
    private readonly visible: readonly LocalVariable[],
    override readonly inlined: Inlined | undefined,
  ) {
    super(whole.thread, whole.depth, { ...whole.location, index: level.index });
  }

  override get isInnermost(): boolean {
    return this.location.index === this.whole.location.index;
  }

  override async current(): Promise<Frame> {
    const whole = await this.whole.current();
    return whole === this.whole ? this : ((await levelFramesOf(whole)).at(-1 - this.height) ?? whole);
  }

  override isSameRow(other: Frame): boolean {
    if (other instanceof LevelFrame) return super.isSameRow(other) && other.height === this.height;
    return this.isInnermost && this.whole.isSameRow(other);
  }

  override allValues(): Promise<Map<number, Value | Error>> {
    return this.whole.allValues();
  }

  override mayHaveDropped(variable: LocalVariable): Promise<boolean> {
    return this.whole.mayHaveDropped(variable);
  }

  override readNamed(): void {
    // A frame that was chosen from the stack is about to show all its variables.
  }

  override set(variable: LocalVariable, value: Value): Promise<void> {
    return this.whole.set(variable, value);
  }
}

/** The rows of the Call Stack that a frame of the JVM makes, the innermost first. Mostly that is the frame itself. */
export function levelFramesOf(frame: Frame): Promise<readonly Frame[]> {
  const frames = known.get(frame) ?? split(frame);
  known.set(frame, frames);
  return frames;
}

/** The same for a frame below the top. What Kotlin's runtime inlines in itself would push the user's off the first page. */
export async function callerRowsOf(frame: Frame): Promise<readonly Frame[]> {
  const rows = await levelFramesOf(frame);
  return rows.length > 1 && /^kotlinx?\./.test(await frame.method.owner.name()) ? rows.slice(-1) : rows;
}

/** The row that stands for a frame which was not chosen from the stack, such as that of a breakpoint's condition. */
export async function innermostOf(frame: Frame): Promise<Frame> {
  return (await levelFramesOf(frame))[0] ?? frame;
}

async function split(frame: Frame): Promise<readonly Frame[]> {
  const { method } = frame;
  if (!frame.hasLevels || !(await method.owner.isKotlin())) return [frame];
  const [levels, lines, smap, ownClass, { visibleIn }] = await Promise.all([
    frame.levels(),
    method.lines(),
    method.owner.smap(),
    method.owner.name(),
    import('../../java/classfile/kotlinVariables'),
  ]);
  if (levels.length < 2) return [frame];
  const real = lines.filter(({ line }) => !smap?.isFake(line));
  const frames = levels.map((level, height) => {
    const line = lineIn(real, level.index) ?? 0;
    const className = smap?.inlined(line)?.className ?? ownClass;
    const inlined = height === 0 ? undefined : { name: level.name, isLambda: level.kind === 'lambda', className, line };
    return new LevelFrame(frame, height, level, visibleIn(level), inlined);
  });
  return frames.reverse();
}
