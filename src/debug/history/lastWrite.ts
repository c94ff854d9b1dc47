// Go to Last Write: the moment just before a variable, a field or an element got its value.
import { OBJECT } from '../../java/descriptors';
import { isPrimitive, type Reference, type Value } from '../../jdwp/values';
import { required, UserError } from '../../util/errors';
import { isPresent } from '../../vm/heap/pastHeap';
import type { PinSet } from '../../vm/heap/pins';
import type { ElementHome, Home } from '../../vm/home';
import type { Frame } from '../../vm/threads/frame';
import { LevelFrame } from '../../vm/threads/levelFrames';
import type { LocalVariable } from '../../vm/types/methodMirror';
import type { FieldInfo } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';
import type { Stop } from '../threads/stop';
import type { Destination } from './history';
import { isSame, typed } from './recorder/data';
import { NOW, type Moment, type Time } from './recorder/queries';
import { causeInPast } from './steps';
import { RecordedValues } from './view/frameValues';
import { HistoryFrame, ReplacedFrame } from './view/historyFrames';
import type { Visit } from './visit';
import { KotlinWrites } from './walking/kotlinWrites';
import { StepSites } from './walking/stepSites';

export interface Subject {
  readonly name: string;
  readonly home: Home;
  readonly value: Value | undefined;
}

export async function lastWrite(debuggee: Debuggee, visit: Visit, stop: Stop, subject: Subject): Promise<Destination> {
  const { name, home, value } = subject;
  const time = stop.thread.past ? required(visit.shown, 'moment').moment : NOW;
  const kotlin = new KotlinWrites(visit, await StepSites.from(visit, debuggee.context, await stop.thread.frame(0)));
  const finder = new Finder(visit, time, subject, stop.pins, kotlin);
  const moment = await ('variable' in home
    ? finder.ofVariable(home.frame, home.variable)
    : 'field' in home
      ? finder.ofField(home.object, home.field)
      : home.container.tag === '['
        ? finder.inHeap(home.container, home.index)
        : finder.inCollection(home));
  if ((await visit.track(moment.track)).isAside)
    throw new UserError(`${name} got its value from code that the debugger ran, such as a watch or a condition.`);
  if (moment.depth === 0) throw new UserError(`${name} got its value from code that is not recorded.`);
  const text = value && !isPresent(value) ? await debuggee.previews().brief(value) : undefined;
  // An object's preview would be that of the present.
  const isPlain = value && (isPrimitive(value) || value.tag === 's' || text === 'null');
  return {
    moment,
    cause: causeInPast('data breakpoint', `${name} is about to get ${isPlain && text ? text : 'its value'}`),
  };
}

class Finder {
  constructor(
    private readonly visit: Visit,
    private readonly time: Time,
    private readonly subject: Subject,
    private readonly pins: PinSet,
    private readonly kotlin: KotlinWrites,
  ) {}

  async ofVariable(row: Frame, { slot }: LocalVariable): Promise<Moment> {
    const at = await this.whereIs(row instanceof LevelFrame ? row.whole : row);
    if (!at) throw new UserError(`${this.subject.name} is in a method that is not recorded.`);
    return this.ofSlot(at, slot);
  }

  private async ofSlot(at: Time & { depth: number }, slot: number): Promise<Moment> {
    const { queries } = this.visit;
    const [found] = await queries.locals([at]);
    const write = found?.writes.get(slot);
    if (!write) throw this.tooOld();
    const moment = await queries.momentAt({ track: at.track, index: write.index });
    if (moment.depth !== at.depth) throw new UserError(`${this.subject.name} got its value from the debugger.`);
    const before = await this.kotlin.beforeRestoring(moment);
    if (before) return before.isSameCall ? this.ofSlot(before.moment, slot) : before.moment;
    // A parameter gets its value from the call, before the method's first line.
    const isParameter = (await this.visit.places.of(moment.site)).site === 0 && found?.entry !== undefined;
    return isParameter ? queries.momentAt({ track: at.track, index: found.entry }) : moment;
  }

  private async whereIs(frame: Frame): Promise<(Time & { depth: number }) | undefined> {
    if (frame instanceof HistoryFrame || frame instanceof ReplacedFrame)
      return frame.source instanceof RecordedValues ? frame.source.at : undefined;
    const { visit } = this;
    const depth = (await visit.presentFrames(frame.thread.id)).recorded.findIndex(
      (each) => each?.depth === frame.depth,
    );
    return depth > 0 && visit.present ? { ...visit.present, depth } : undefined;
  }

  async ofField(object: Reference | undefined, field: FieldInfo): Promise<Moment> {
    if (field.added)
      throw new UserError(`An edit has added ${field.name}, so its writes are recorded only after a restart.`);
    return this.kotlin.pastSetter(await this.inHeap(object ?? (await field.owner.classObject()), field.name));
  }

  async inHeap(holder: Reference, place: string | number): Promise<Moment> {
    const { visit } = this;
    const { name, value } = this.subject;
    const known = value && !isPresent(value) ? value : undefined;
    for (let time = this.time; ;) {
      const write = await visit.queries.lastWrite(time, holder, place);
      if (!write) throw this.tooOld();
      const { moment, datum, isBirth } = write;
      time = moment;
      const fits =
        !known || datum === undefined || isSame(known, typed(datum, isPrimitive(known) ? known.tag : OBJECT));
      if (isBirth && fits) throw new UserError(`${name} has not been written since its object was made.`);
      if (!fits && (await this.isPending(moment))) continue;
      if (!fits) throw new UserError(`${name} got its value from the debugger, or from code that is not recorded.`);
      if (datum !== undefined || typeof place === 'string') return moment;
      // Other code has had the array, and may have left this element alone.
      const [before] = await visit.heapAt(moment, this.pins).look().elements(holder, place, 1);
      if (!before || isPresent(before) || !isSame(before, known)) return moment;
    }
  }

  /** A write is noted before it happens, so a thread may have stopped in between. */
  private async isPending({ track, index }: Moment): Promise<boolean> {
    return (await this.visit.track(track)).end.index === index + 1;
  }

  async inCollection(home: ElementHome): Promise<Moment> {
    const moment = await this.visit.queries.lastChange(this.time, home);
    if (!moment) throw this.tooOld();
    return moment;
  }

  private tooOld(): UserError {
    return new UserError(
      `The recording has no write to ${this.subject.name}. It got its value before the recording's start, or from a library.`,
    );
  }
}
