import { isJdkClass, OBJECT, typeName } from '../../java/descriptors';
import { isHotSpot } from '../../java/releases';
import { ifGone } from '../../jdwp/errors';
import type { VmEvent } from '../../jdwp/events';
import { NULL_ID, type Location } from '../../jdwp/ids';
import { lazy, settlesWithin } from '../../util/async';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { DebugContext } from '../context';
import type { Expressions } from '../expressions';
import type { Redefinitions } from '../redefinition/redefinitions';
import type { RuntimeHost } from './host';
import type { ProbeRuntime } from './probeRuntime';
import { entranceAt, SITE_CLASS, type Entrance } from './site';

const [LEAVING_MS, LEAVING_TRIPS] = [2000, 50];

/** The probes of one JVM, as the rest of the debugger sees them. Until a breakpoint is worth one, nothing is loaded. */
export class Probes {
  private readonly host: RuntimeHost;
  /** Some probe may run code of the program's, and so pass its breakpoints. */
  mayRunOtherCode = false;
  private isLeaving = false;
  private hasLeftovers = false;
  started: ProbeRuntime | undefined;

  constructor(
    vm: Vm,
    context: DebugContext,
    expressions: Expressions,
    redefinitions: Redefinitions,
    onGuard: RuntimeHost['onGuard'],
  ) {
    this.host = { vm, context, expressions, redefinitions, onGuard, sites: new Map(), keptAsIs: new Set() };
  }

  /** The JDK's own classes are left alone: the agent runs on them, and the JVM has code of its own for some. */
  async isAllowedIn(type: TypeMirror): Promise<boolean> {
    const { vm, context } = this.host;
    if (this.isLeaving || context.settings().instrument === 'never' || !isHotSpot(vm.agent.version.vmName))
      return false;
    const canRead = vm.agent.can('canGetBytecodes') && vm.agent.can('canGetConstantPool');
    return canRead && (await type.loader()) !== NULL_ID && !/^(java|jdk|sun|jvmdebug)\./.test(await type.name());
  }

  /** Rejects if this JVM cannot take it, or not now. */
  readonly runtime = lazy(async (): Promise<ProbeRuntime> => {
    const { ProbeRuntime } = await import('./probeRuntime');
    return (this.started = await ProbeRuntime.start(this.host));
  });

  /** A loop keeps the idle site of an earlier debugger, and a pause may find a thread in it. */
  readonly findLeftovers = lazy(async (): Promise<void> => {
    const { types, threads } = this.host.vm;
    if ((await types.named('Ljvmdebug/agent/Entry;')).length === 0) return;
    const sites = await types.loaded((signature) => signature.includes(SITE_CLASS));
    this.hasLeftovers = sites.some(({ id }) => !threads.probeTypes.has(id));
    for (const { id } of sites) threads.probeTypes.add(id);
  });

  entranceAt(location: Location): Promise<Entrance> {
    const code = this.host.vm.types.methodAt(location);
    return entranceAt(code, location, this.host.sites.get(code.holder) ?? []);
  }

  /** For a breakpoint that is set by its offset. Returns what ends it. */
  keepAsIs({ method }: Location): () => void {
    const claim = { method };
    this.host.keptAsIs.add(claim);
    return () => this.host.keptAsIs.delete(claim);
  }

  hasSitesIn(types: readonly TypeMirror[]): boolean {
    return types.some((type) => this.host.sites.has(type));
  }

  /** Whether a probe may have caused the event. It is then as meaningless as one from a call of the debugger's. */
  mayCause(event: VmEvent): boolean {
    if (this.host.sites.size === 0 && !this.hasLeftovers) return false;
    if (event.kind !== 'breakpoint' || this.mayRunOtherCode) return true;
    return isJdkClass(typeName(this.host.vm.types.methodAt(event.location).holder.knownSignature ?? OBJECT));
  }

  /** Prints what hot logpoints have logged so far, so that whatever is shown next comes after it. */
  flush(): Promise<unknown> | undefined {
    return this.started?.openLog?.flush().catch(ifGone);
  }

  async leave(): Promise<void> {
    this.isLeaving = true;
    if (this.started) await settlesWithin(this.started.leave(), this.host.vm.agent.allowing(LEAVING_MS, LEAVING_TRIPS));
  }
}
