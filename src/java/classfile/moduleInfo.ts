import { ByteReader } from '../../util/bytes';
import { ConstantPool } from './constantPool';

export interface ModuleInfo {
  readonly name: string;
  readonly requires: readonly string[];
  /** Names of services. */
  readonly uses: readonly string[];
  readonly provides: readonly string[];
}

/** Reads the Module attribute (JVMS 4.7.25) of a module-info.class. Throws a RangeError if there is none. */
export function parseModuleInfo(bytes: Buffer): ModuleInfo {
  const input = new ByteReader(bytes);
  input.take(8);
  const pool = new ConstantPool(input, input.u2());
  // Flags, names, and the counts of interfaces, fields, methods and attributes.
  input.take(14);
  while (pool.utf8(input.u2()) !== 'Module') input.take(input.s4());
  input.take(4);

  const table = <T>(read: () => T): T[] => Array.from({ length: input.u2() }, read);
  const skipIndexes = (): number => input.take(2 * input.u2());
  const module = (): string => {
    const name = pool.moduleName(input.u2());
    input.take(4);
    return name;
  };
  const skipPackages = (): unknown => table(() => [input.take(4), skipIndexes()]);
  const [name, requires] = [module(), table(module)];
  skipPackages();
  skipPackages();
  const uses = table(() => pool.className(input.u2()));
  const provides = table(() => {
    const service = pool.className(input.u2());
    skipIndexes();
    return service;
  });
  return { name, requires, uses, provides };
}
