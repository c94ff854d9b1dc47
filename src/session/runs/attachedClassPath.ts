import type { AttachConfig } from '../../config/attributes';
import { portsOf } from '../../target/local/procfs';
import { isInside } from '../../util/files';
import type { Vm } from '../../vm/vm';

const LOOPBACK = /^(localhost|127\.[\d.]+|\[?::1\]?)$/i;

/**
 * The part of an attached JVM's class path that may be searched and compiled against. A JVM that is not this user's
 * could name any folder, so only what lies in the workspace or in a build's cache counts.
 */
export async function attachedClassPath(vm: Vm, config: AttachConfig, folders: readonly string[]): Promise<string[]> {
  const entries = await vm.classPathEntries();
  const isInWorkspace = (entry: string): boolean => folders.some((folder) => isInside(folder, entry));
  if (config.processId || entries.every(isInWorkspace)) return entries;
  const repositories = await (await import('../../sources/library/repositories')).Repositories.find();
  const allowed = entries.filter((entry) => isInWorkspace(entry) || repositories.holds(entry));
  return allowed.length === entries.length || (await isOwnJvm(config)) ? entries : allowed;
}

/** A loopback port may be forwarded from elsewhere. Of an agent that chose its own port, only the connection shows it. */
async function isOwnJvm({ hostName, port, tunnel }: AttachConfig): Promise<boolean> {
  if (tunnel?.length || !LOOPBACK.test(hostName)) return false;
  const jvms = await (await import('../../target/local/localJvms')).listJvms();
  const own = jvms.filter(({ state, agent }) => state !== 'foreign' && agent);
  const ports = await Promise.all(own.map(async (jvm) => jvm.port ?? portsOf(jvm.pid, 'connected')));
  return ports.flat().some((each) => each === port);
}
