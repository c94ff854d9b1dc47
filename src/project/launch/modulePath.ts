// Divides a modular program's dependencies as Maven does: what its module needs goes on the module path, and the rest,
// which may well clash there, on the class path.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { parseModuleInfo, type ModuleInfo } from '../../java/classfile/moduleInfo';
import { Archive } from '../../sources/library/archive';
import { ifUnreadable, mapFiles } from '../../util/files';
import { manifestValue } from '../jars';

export interface ModularPaths {
  readonly module: string;
  readonly modulePath: readonly string[];
  readonly classPath: readonly string[];
}

/** Undefined if none of the program's own `outputs` has a module descriptor. */
export async function modularPaths(
  outputs: readonly string[],
  runtimePath: readonly string[],
): Promise<ModularPaths | undefined> {
  const own = (await Promise.all(outputs.map(moduleIn))).find(Boolean);
  if (!own) return undefined;
  const modules = await mapFiles(runtimePath, moduleIn);
  const known = modules.filter((each) => each !== undefined);
  const needed = new Set([own.name]);
  for (const name of needed) {
    const { requires = [], uses = [] } = known.find((each) => each.name === name) ?? {};
    const providers = known.filter(({ provides }) => provides.some((service) => uses.includes(service)));
    for (const each of [...requires, ...providers.map((provider) => provider.name)]) needed.add(each);
  }
  const modulePath = runtimePath.filter((_, at) => needed.has(modules[at]?.name ?? ''));
  return { module: own.name, modulePath, classPath: runtimePath.filter((entry) => !modulePath.includes(entry)) };
}

/** The name that the JVM makes up for a jar that declares none. */
export function automaticName(jar: string): string {
  return path
    .basename(jar, '.jar')
    .replace(/-\d+(\..*)?$/, '')
    .split(/[^A-Za-z\d]+/)
    .filter(Boolean)
    .join('.');
}

async function moduleIn(entry: string): Promise<ModuleInfo | undefined> {
  if (!entry.endsWith('.jar'))
    return readFile(path.join(entry, 'module-info.class')).then(parseModuleInfo, ifUnreadable);
  const jar = await Archive.open(entry);
  const descriptorName = jar?.names().find((name) => /^(META-INF\/versions\/\d+\/)?module-info\.class$/.test(name));
  const descriptor = descriptorName && jar?.read(descriptorName);
  if (descriptor) return parseModuleInfo(descriptor);
  const name = manifestValue(jar, 'Automatic-Module-Name') ?? automaticName(entry);
  return { name, requires: [], uses: [], provides: [] };
}
