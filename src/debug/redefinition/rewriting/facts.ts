// What the rewriter needs to know of the JVM.
import { classDescriptor, typeName } from '../../../java/descriptors';
import { ifGone } from '../../../jdwp/errors';
import { filterAsync, withinTime } from '../../../util/async';
import type { Vm } from '../../../vm/vm';
import type { Debuggee } from '../../debuggee';
import { runOnSpareThread } from '../../spareCalls';
import { GENERATED } from '../../userCode';
import { systemProperty } from '../../values/systemProperty';
import { familyOf } from '../classFiles';
import { prepareLoaded } from '../unpreparedClasses';
import type { Facts } from './rewriter';

const ARGUMENTS_MS = 5000;
const MAX_ARGUMENTS = 100_000;

/** `names` are the classes of the edit. `others` are the families that earlier edits have rewritten. */
export async function factsAbout(
  vm: Vm,
  names: readonly string[],
  others: readonly string[],
  signal: AbortSignal,
): Promise<Omit<Facts, 'replaceable'>> {
  const families = new Set([...names.map(familyOf), ...others]);
  const isOurs = (className: string): boolean =>
    families.has(familyOf(className.replace(/_(ClientProxy|Subclass)$/, '')));
  const peers = await Promise.all(names.map((name) => vm.types.named(classDescriptor(name))));
  await prepareLoaded(vm, isOurs, peers.flat(), signal);
  const types = await vm.types.loaded((signature) => signature.startsWith('L') && isOurs(typeName(signature)));
  const loaded = await Promise.all(types.map((type) => type.name()));
  const proxies = types.map(async (type, at): Promise<Facts['proxies']> => {
    const name = loaded[at] ?? '';
    const above = GENERATED.test(name) && !name.includes('/') ? await type.lineageNames().catch(ifGone) : undefined;
    return above?.slice(1, -1).map((each) => [each, name]) ?? [];
  });
  const uninitialized = await filterAsync([...names.keys()], async (at) => {
    const states = await Promise.all((peers[at] ?? []).map((type) => type.isInitialized().catch(ifGone)));
    return states.length === 0 || states.includes(false);
  });
  return {
    loaded,
    uninitialized: names.filter((_, at) => uninitialized.includes(at)),
    proxies: (await Promise.all(proxies)).flat(),
    canAllocate: !vm.agent.has('modules') || (await vm.moduleNames()).includes('jdk.unsupported'),
  };
}

/** JetBrains' runtime does so with an option, and does not tell the agent. */
export async function takesAnyShape(debuggee: Pick<Debuggee, 'vm' | 'expressions'>): Promise<boolean> {
  const { vm } = debuggee;
  if (vm.agent.can('canUnrestrictedlyRedefineClasses') || vm.agent.version.vmName.includes('Dynamic Code Evolution'))
    return true;
  if (!vm.agent.has('modules') || !(await systemProperty(vm, 'java.vm.vendor', 100))?.includes('JetBrains'))
    return false;
  const signal = withinTime(new AbortController().signal, ARGUMENTS_MS, 'The JVM did not tell its options.');
  const code = 'String.join(" ", jdk.internal.misc.VM.getRuntimeArguments())';
  const options = await runOnSpareThread(
    debuggee,
    await vm.types.core('Ljava/lang/Object;'),
    code,
    signal,
    MAX_ARGUMENTS,
  );
  return options?.includes('-XX:+AllowEnhancedClassRedefinition') ?? false;
}
