// Kotlin's compiler makes writes where the source has none. These lead back to the line that has.
import type { MethodMirror } from '../../../vm/types/methodMirror';
import { suspendCodeOf } from '../../coroutines/runtime';
import { isPlainAccessor } from '../../stepping/unwrittenCode';
import type { Moment } from '../recorder/queries';
import { StepQueries } from '../recorder/stepQueries';
import type { Visit } from '../visit';
import { CoroutineRuns } from './coroutineRuns';
import type { StepSites } from './stepSites';

/** It has an accessor of the class around it write the field. */
const COMPANION_SETTER = /^(aload_1,ldc(_w)?,invokestatic,)?.load_1,invokestatic,return$/;

export class KotlinWrites {
  constructor(
    private readonly visit: Visit,
    private readonly sites: StepSites,
  ) {}

  /** From a write in a setter that does nothing else, to the assignment. */
  async pastSetter(write: Moment, isThroughAccessor = false): Promise<Moment> {
    const method = await this.sites.methodAt(write.site);
    if (!method || !(await method.owner.isKotlin()) || !(await isBareSetter(method, isThroughAccessor))) return write;
    const caller = (await this.visit.queries.stack(write)).frames[0]?.isDirect && (await this.callOf(write));
    return caller ? this.pastSetter(caller, (await method.info())?.name.startsWith('access$')) : write;
  }

  /**
   * For a write with which a suspend function restores a variable, the end of the run before. For a block's parameter, the
   * line that has called the block. Undefined for any other write.
   */
  async beforeRestoring(write: Moment): Promise<{ moment: Moment; isSameCall: boolean } | undefined> {
    const { visit, sites } = this;
    const frame = await sites.frameAt(write.site);
    const code = frame && (await suspendCodeOf(frame.method));
    if (!frame || !code?.machine || !code.isAdded(frame.location.index)) return undefined;
    const queries = new StepQueries(visit.queries);
    const inside = (await queries.forward({ from: write, depth: write.depth, kind: 'over', passed: [] }, [])).end;
    const first = inside && (await queries.back(inside, [], await sites.around(write.site))).first;
    const before = first && (await new CoroutineRuns(visit, queries, sites).before(first));
    if (!before || before.isSameCall) return before;
    let moment: Moment | undefined = before.moment;
    while (moment?.depth && (await sites.isFiltered(moment.site))) moment = await this.callOf(moment);
    return moment?.depth ? { moment, isSameCall: false } : undefined;
  }

  private async callOf(inside: Moment): Promise<Moment | undefined> {
    const { queries } = this.visit;
    const index = (await queries.locals([inside]))[0]?.entry;
    return index === undefined ? undefined : queries.momentAt({ track: inside.track, index });
  }
}

async function isBareSetter(method: MethodMirror, isThroughAccessor: boolean): Promise<boolean> {
  const name = (await method.info())?.name ?? '';
  if (/^access\$set.+p$/.test(name)) return true;
  return isThroughAccessor
    ? name.startsWith('set') && COMPANION_SETTER.test(await method.shape())
    : isPlainAccessor(method);
}
