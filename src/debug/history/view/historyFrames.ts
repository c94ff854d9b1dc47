// The frames of a thread in the past.
import { ifGone } from '../../../jdwp/errors';
import type { Location } from '../../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import { lazy } from '../../../util/async';
import { UserError } from '../../../util/errors';
import { expecting } from '../../../util/failures';
import { refusedInPast } from '../../../vm/heap/pastHeap';
import { Frame, type HeldThread } from '../../../vm/threads/frame';
import { codeOf, type LocalVariable } from '../../../vm/types/methodMirror';
import { isStatic } from '../../../vm/types/typeMirror';
import { nowhere, PastFrame } from '../../stack/pastFrame';
import type { FrameValues } from './frameValues';
import type { SitePlace } from './places';

async function valuesOf(variables: readonly LocalVariable[], values: FrameValues): Promise<Map<number, Value | Error>> {
  const entries = variables.map(
    async (each) => [each.slot, await values.get(each).catch((error: Error) => error)] as const,
  );
  return new Map(await Promise.all(entries));
}

function refuseSet(): Promise<void> {
  return Promise.reject(refusedInPast('A variable cannot be changed'));
}

export class HistoryFrame extends Frame {
  override readonly thisObject = lazy(async (): Promise<Reference | undefined> => {
    const info = await this.method.info();
    return info && isStatic(info) ? undefined : this.source.self();
  });

  private readonly all = lazy(async () => {
    const [shown, live] = await Promise.all([this.allVariables(), this.liveVariables()]);
    return valuesOf([...live, ...shown], this.source);
  });

  constructor(
    thread: HeldThread,
    depth: number,
    location: Location,
    readonly source: FrameValues,
  ) {
    super(thread, depth, location);
  }

  override get hasLevels(): boolean {
    return true;
  }

  override current(): Promise<Frame> {
    return Promise.resolve(this);
  }

  override allValues(): Promise<Map<number, Value | Error>> {
    return this.all();
  }

  override get(variable: LocalVariable): Promise<Value> {
    return this.source.get(variable);
  }

  override async objectIn(slot: number): Promise<Reference | undefined> {
    const variable = (await this.liveVariables()).find((each) => each.slot === slot);
    return variable && asObject(await this.get(variable).catch(expecting(UserError)));
  }

  override readNamed(): void {
    // One question brings them all.
  }

  override set(): Promise<void> {
    return refuseSet();
  }
}

/** It ran a version of its method that a hot code replace has taken out of the JVM. */
export class ReplacedFrame extends PastFrame {
  readonly whyNotLive = refusedInPast('A frame cannot be restarted').message;
  override readonly note = ' [replaced code]';
  override readonly variables = (): Promise<readonly LocalVariable[]> =>
    Promise.resolve(this.declared.filter(({ name }) => !/^(this$|\$i\$)/.test(name)));
  override readonly thisObject = async (): Promise<Reference | undefined> =>
    this.declared.some(({ name }) => name === 'this') ? this.source.self() : undefined;

  private readonly declared = variablesAt(this.site);

  private constructor(
    thread: HeldThread,
    depth: number,
    private readonly site: SitePlace,
    fileName: string | undefined,
    scope: Location,
    readonly source: FrameValues,
  ) {
    const { className, name: methodName, lines } = site.recorded;
    super(thread, depth, { className, methodName, fileName, line: lines[site.site] ?? 0 }, undefined, scope);
  }

  /** Its expressions see the members of the class as they are now. */
  static async at(thread: HeldThread, depth: number, site: SitePlace, values: FrameValues): Promise<ReplacedFrame> {
    const { type, recorded } = site;
    const [methods, fileName] = await Promise.all([type?.methods().catch(ifGone), type?.sourceFile().catch(ifGone)]);
    const successor = methods?.find(
      ({ name, signature }) => name === recorded.name && signature === recorded.signature,
    );
    const scope = successor ? codeOf(successor).location(0) : await nowhere(thread.vm);
    return new ReplacedFrame(thread, depth, site, fileName, scope, values);
  }

  override allValues(): Promise<Map<number, Value | Error>> {
    return valuesOf(this.declared, this.source);
  }

  override get(variable: LocalVariable): Promise<Value> {
    return this.source.get(variable);
  }

  override set(): Promise<void> {
    return refuseSet();
  }
}

function variablesAt({ recorded, site }: SitePlace): LocalVariable[] {
  const variables = recorded.variables.split('\n').flatMap((line) => {
    const [slot, first, end, signature = '', ...name] = line.split(' ');
    const isInScope = line !== '' && Number(first) <= site && site < Number(end);
    return isInScope ? [{ name: name.join(' '), signature, slot: Number(slot), start: -1, length: Infinity }] : [];
  });
  return variables.sort((a, b) => a.slot - b.slot);
}
