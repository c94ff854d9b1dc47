// What an attach has reached, and why it has ended.
import { setTimeout as sleep } from 'node:timers/promises';
import type { AttachConfig } from '../../config/attributes';
import { systemProperty } from '../../debug/values/systemProperty';
import { escapeUnprintable } from '../../java/literals';
import type { ConnectionClosed } from '../../jdwp/errors';
import { addressText } from '../../target/dialer';
import { mainIn } from '../../target/local/commandLines';
import { hasEnded, type LocalJvm } from '../../target/local/localJvms';
import type { Vm } from '../../vm/vm';
import type { Client } from '../client';
import { tellOfCrashLog } from './crashReport';

const COMMAND_CHARACTERS = 500;
/** A process closes its sockets a moment before the system counts it as ended. */
const [EXIT_LOOKS, EXIT_LOOK_MS] = [20, 25];

function addressOf({ tunnel }: AttachConfig, vm: Vm): string {
  const { remoteAddress = '', remotePort = 0 } = vm.agent.connection.ends;
  return tunnel ? `through ${tunnel[0]}` : `at ${addressText(remoteAddress.replace(/^::ffff:/, ''), remotePort)}`;
}

export async function tellOfAttach(
  client: Client,
  config: AttachConfig,
  vm: Vm,
  local: LocalJvm | undefined,
): Promise<void> {
  const read = (name: string): Promise<string | undefined> => systemProperty(vm, name, COMMAND_CHARACTERS);
  const [command = '', version = vm.agent.version.vmVersion] = await Promise.all([
    local?.command || read('sun.java.command'),
    local?.version ?? read('java.version'),
  ]);
  const main = escapeUnprintable(mainIn(command)) || 'the JVM';
  if (local) client.process(main, local.pid, 'attach');
  client.say(
    `Attached to ${main} ${local ? `(pid ${local.pid}) ` : ''}${addressOf(config, vm)}, on Java ${escapeUnprintable(version)}.`,
  );
}

export async function tellOfEnd(client: Client, closed: ConnectionClosed, local: LocalJvm | undefined): Promise<void> {
  if (closed.by === 'exit') return client.say('The JVM has exited.');
  if (closed.by === 'own') return client.say(closed.message);
  if (!local)
    return client.say(
      `${closed.message} The JVM did not announce an exit, so the link was lost, or the JVM was killed or has crashed. Check the link, then look for an hs_err log on its machine.`,
    );
  const { pid, cwd = '.', options } = local;
  let isOver = await hasEnded(pid);
  for (let look = 0; !isOver && look < EXIT_LOOKS; look++) isOver = await sleep(EXIT_LOOK_MS).then(() => hasEnded(pid));
  if (await tellOfCrashLog(client, pid, cwd, options)) return;
  client.say(
    isOver
      ? `JVM ${pid} has ended without shutting down, and left no crash log. It was probably killed, as by kill -9 or for lack of memory.`
      : `The link to JVM ${pid} was lost, but the JVM still runs. Attach again to go on.`,
  );
}
