import { asObject, type Reference } from '../../../jdwp/values';
import { required } from '../../../util/errors';
import type { Classes } from '../../classes';
import { jdkType } from '../../types';

/** The packages that `import module` brings in (JLS 7.5.5), as the JVM's own modules describe them. */
export async function exportedPackages(moduleNames: readonly string[], classes: Classes): Promise<string[]> {
  const { vm, caller } = classes;
  if (caller.isReadOnly || !vm.agent.has('modules')) return [];
  const call = async (receiver: Reference | undefined, name: string, ...args: Reference[]): Promise<Reference> => {
    const type = await (receiver ? vm.types.of(receiver) : classes.mirror(jdkType('java.lang.ModuleLayer')));
    const methods = (await Promise.all((await type.lineage()).map((each) => each.methods()))).flat();
    const method = required(
      methods.find((each) => each.name === name && each.signature.startsWith('()') === (args.length === 0)),
      name,
    );
    return (await caller.pins.keepNew(() => caller.invoke({ method, receiver, args }))) as Reference;
  };
  const listed = async (descriptor: Reference, name: string): Promise<string> =>
    vm.strings.whole(await call(await call(descriptor, name), 'toString'));

  const packages: string[] = [];
  const modules = new Set(moduleNames);
  for (const name of modules) {
    const found = await call(await call(undefined, 'boot'), 'findModule', await caller.pins.newString(name));
    const module = asObject(await vm.heap.namedField(found, 'value'));
    if (!module) continue;
    const descriptor = await call(module, 'getDescriptor');
    const unqualified = (await listed(descriptor, 'exports')).replace(/[\w.]+ to \[.*?\]/g, '');
    packages.push(...(unqualified.match(/[\w.]+/g) ?? []));
    for (const [, other = ''] of (await listed(descriptor, 'requires')).matchAll(/transitive (?:static )?([\w.]+)/g))
      modules.add(other);
  }
  return packages;
}
