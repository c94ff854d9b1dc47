// What Linux tells about a process. Elsewhere, and for another user's process, the answers are empty.
import { readlink } from 'node:fs/promises';
import { ifUnreadable, mapFiles, namesIn, textAt } from '../../util/files';

const SIGQUIT_BIT = 1n << 2n;
const SOCKET_STATES = { connected: '01', listening: '0A' };

export const HAS_PROCFS = process.platform === 'linux';

export function procText(pid: number, name: string): Promise<string> {
  return textAt(`/proc/${pid}/${name}`);
}

export function procLink(pid: number, name: string): Promise<string | undefined> {
  return readlink(`/proc/${pid}/${name}`).catch(ifUnreadable);
}

async function numbersIn(folder: string): Promise<number[]> {
  return (await namesIn(folder)).map(Number).filter(Number.isInteger);
}

/** Finds the JVMs that keep no performance data. */
export async function processesNamedJava(): Promise<number[]> {
  const pids = HAS_PROCFS ? await numbersIn('/proc') : [];
  const names = await mapFiles(pids, (pid) => procText(pid, 'comm'));
  return pids.filter((_, at) => names[at] === 'java\n');
}

export async function statusOf(
  pid: number,
): Promise<
  | { uid: number; isLiveProcess: boolean; isEnding: boolean; handlesQuit: boolean; ownPid: number; parent: number }
  | undefined
> {
  const status = await procText(pid, 'status');
  const field = (name: string): string[] => new RegExp(`^${name}:\\s*(.*)`, 'm').exec(status)?.[1]?.split(/\s+/) ?? [];
  if (!status) return undefined;
  return {
    uid: Number(field('Uid')[1]),
    // The ids of threads have entries too.
    isLiveProcess: status.includes('VmSize:') && Number(field('Tgid')[0]) === pid,
    // A process gives up its memory first. The kernel's own threads never had any.
    isEnding: field('State')[0] === 'Z' || (!status.includes('VmSize:') && pid !== 2 && field('PPid')[0] !== '2'),
    handlesQuit: (BigInt(`0x${field('SigCgt')[0] ?? 0}`) & SIGQUIT_BIT) !== 0n,
    ownPid: Number(field('NSpid').at(-1) ?? pid),
    parent: Number(field('PPid')[0]),
  };
}

/** In milliseconds since 1970. The system counts in hundredths of a second since it was started. */
export async function startTimeOf(pid: number): Promise<number | undefined> {
  const [own, system] = await Promise.all([procText(pid, 'stat'), textAt('/proc/stat')]);
  const ticks = own.slice(own.lastIndexOf(')') + 2).split(' ')[19];
  const boot = /^btime (\d+)/m.exec(system)?.[1];
  return ticks && boot ? Number(boot) * 1000 + Number(ticks) * 10 : undefined;
}

/** Cut to 15 characters. */
export async function threadNames(pid: number): Promise<string[]> {
  return mapFiles(await numbersIn(`/proc/${pid}/task`), (thread) => procText(pid, `task/${thread}/comm`));
}

/** The process's own end of each TCP socket in that state. */
export async function portsOf(pid: number, state: keyof typeof SOCKET_STATES): Promise<number[]> {
  const links = new Set(
    await mapFiles(await numbersIn(`/proc/${pid}/fd`), (descriptor) => procLink(pid, `fd/${descriptor}`)),
  );
  const rows = (await Promise.all(['tcp', 'tcp6'].map((table) => procText(pid, `net/${table}`))))
    .join('')
    .split('\n')
    .map((row) => row.trim().split(/\s+/));
  return [
    ...new Set(
      rows
        .filter((row) => row[3] === SOCKET_STATES[state] && links.has(`socket:[${row[9]}]`))
        .map((row) => parseInt(row[1]?.split(':')[1] ?? '', 16)),
    ),
  ];
}
