import { describeState, listJvms, type LocalJvm } from '../../target/local/localJvms';
import { firstThatFit, lengthOf, oneLine, ROOM } from '../answers/room';
import type { Call } from '../call';
import type { Program } from '../programs/program';
import { titleOf } from '../programs/programs';

/** Arguments are left out, since they may hold secrets. */
function jvmLine(jvm: LocalJvm): string {
  const { pid, main, kind, version = '?', cwd } = jvm;
  const folder = cwd ? `, in ${oneLine(cwd, 100)}` : '';
  return `  processId ${pid}: ${oneLine(main, 100)}${kind ? ` (${kind})` : ''}, Java ${version}, ${describeState(jvm)}${folder}`;
}

function sessionLine(program: Program): string {
  const { isStarting, stops, journal } = program;
  const state = isStarting ? 'starting' : stops.length > 0 ? 'stopped' : 'running';
  return `  session ${titleOf(program)}: ${state}${journal.pid ? `, process ${journal.pid}` : ''}`;
}

export async function listJvmsAndSessions({ programs }: Call): Promise<string> {
  const sessions = programs.open.map(sessionLine);
  const all = (await listJvms()).map(jvmLine);
  const jvms = firstThatFit(all, ROOM - lengthOf(sessions));
  return [
    ...(sessions.length > 0 ? ['Sessions:', ...sessions] : []),
    all.length > 0 ? 'JVMs:' : 'No JVM is running.',
    ...jvms,
    ...(jvms.length < all.length ? [`  … ${all.length - jvms.length} more: "jvm-debug ps" in a shell lists all`] : []),
  ].join('\n');
}
