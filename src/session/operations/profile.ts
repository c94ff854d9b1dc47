import path from 'node:path';
import { profileText } from '../../diagnostics/profile/profileText';
import { takeProfile } from '../../diagnostics/profile/takeProfile';
import { diagnosableOf } from '../../diagnostics/toolbox/debugged';
import { fileNameFor } from '../../diagnostics/toolbox/delivery';
import { byJcmd } from '../../diagnostics/toolbox/diagnosable';
import { requireJvm } from '../../target/local/localJvms';
import { Deferred, ended } from '../../util/async';
import { UserError } from '../../util/errors';
import type { WrittenProfile } from '../client';
import { noProgram, type SessionCall } from '../session';

async function sample(
  { session, signal, progress }: SessionCall,
  seconds: number,
  given: string | undefined,
  finished: Promise<void>,
): Promise<string> {
  const { run, snapshot, client, settings } = session;
  if (!run) throw noProgram();
  const pid = snapshot?.source.processId;
  const target = pid ? byJcmd(await requireJvm(pid)) : await diagnosableOf(session.debuggee);
  const cwd = path.resolve(run.common.cwd ?? '.');
  const file = path.resolve(cwd, given ?? fileNameFor(target.local, 'cpuprofile'));
  const notice = progress('Profiling');
  let written: WrittenProfile | undefined;
  try {
    const { javaExec } = run.given as { javaExec?: string };
    const profile = await takeProfile(target, file, {
      seconds,
      finished,
      signal,
      sources: await run.anySources(),
      jdk: { javaExec, javaHome: settings.javaHome, cwd },
      onStart: () => client.profile(true),
      onProgress: (text) => notice.update(text),
    });
    written = { file, classPath: profile.classPath };
    return profileText(profile, file);
  } finally {
    notice();
    client.profile(false, written);
  }
}

export function profile(call: SessionCall, seconds: number, file: string | undefined): Promise<string> {
  const { session } = call;
  if (session.profiling) throw new UserError('A profile is being taken already. Wait for it, or cancel it.');
  const finished = new Deferred();
  const result = sample(call, seconds, file, finished.promise).finally(() => (session.profiling = undefined));
  // The answer goes out before the session's end is told.
  session.profiling = { finish: finished.resolve, done: ended(result).then(() => new Promise(setImmediate)) };
  return result;
}
