import { relayTo } from '../../config/tunnels';
import { snippet, type Contribution } from './contribution';

const RELAY = ['bash', '-c', relayTo(5005)];

function tunnel(through: string, ...command: string[]): object {
  return snippet(`Attach through ${through}`, `Reach a JVM that listens on its own loopback, with ${command[0]}.`, {
    request: 'attach',
    tunnel: command,
  });
}

export const attaching = {
  commands: { attach: { title: 'Attach to JVM', palette: 'true' } },
  snippets: [
    snippet('Attach', 'Attach to a JVM that listens on a port.', {
      request: 'attach',
      hostName: 'localhost',
      port: 5005,
    }),
    snippet('Attach to Process', 'Pick a JVM on this machine.', {
      request: 'attach',
      processId: '^"\\${command:pickJvm}"',
    }),
    snippet('Open Core Dump', 'Look at the threads and locks in a core dump.', {
      request: 'attach',
      coreFile: '${1:core}',
    }),
    snippet('Listen', 'Wait for a JVM that is started with server=n.', {
      request: 'attach',
      listen: true,
      port: 5005,
    }),
    tunnel('SSH', 'ssh', '-o', 'BatchMode=yes', '-W', '127.0.0.1:5005', '${1:user@host}'),
    tunnel('Docker', 'docker', 'exec', '-i', '${1:container}', ...RELAY),
    tunnel('Kubernetes', 'kubectl', 'exec', '-i', '${1:pod}', '--', ...RELAY),
  ],
} satisfies Contribution;
