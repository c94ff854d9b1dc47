// Profiles: taking one, and making one of a flight recording.
import { mkdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { writeProfile, type Conversion, type Profile } from '../../diagnostics/profile/cpuProfile';
import { takeProfile } from '../../diagnostics/profile/takeProfile';
import { fileNameFor } from '../../diagnostics/toolbox/delivery';
import { byJcmd } from '../../diagnostics/toolbox/diagnosable';
import { SourceFinder } from '../../sources/sourceFinder';
import type { LocalJvm } from '../../target/local/localJvms';
import { Deferred } from '../../util/async';
import { cacheFolder } from '../../util/cacheFolder';
import { quickHash } from '../../util/hashes';
import { labelOf } from '../launch/jvmLabels';
import { hasAgent, request } from '../sessions';
import { settingsFor } from '../settings';
import { openProfile, sourceFolders } from './frameSource';
import { showProfiling } from './recordingStatus';
import { ask, chooseJvm, sessionMeantBy, withProgress, type Arguments } from './toolTarget';

/** The status bar ends it sooner, and `:profile` takes any length. */
const SECONDS = 30;

export function outputFolder(): string {
  return vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
}

async function writeAndOpen(
  file: string,
  write: (conversion: Omit<Conversion, 'signal'>) => Thenable<Profile>,
): Promise<void> {
  const { javaHome } = settingsFor(undefined, ['javaHome']) as { javaHome?: string };
  const sources = new SourceFinder(sourceFolders());
  try {
    await openProfile(file, (await write({ sources, jdk: { javaHome, cwd: outputFolder() } })).classPath);
  } finally {
    sources.close();
  }
}

/** A session can sample its JVM wherever that is. */
export async function profile(args: Arguments): Promise<void> {
  const session = sessionMeantBy(args);
  if (session && hasAgent(session)) return request(session, 'showCommand', { command: `:profile ${SECONDS}` });
  const jvm = await chooseJvm(args, 'Profile');
  const file = path.join(outputFolder(), fileNameFor(jvm, 'cpuprofile'));
  const finished = new Deferred();
  let status: vscode.Disposable | undefined;
  const onStart = (): void => void (status = showProfiling(labelOf(jvm), finished.resolve));
  await writeAndOpen(file, (conversion) =>
    ask(jvm, 'Profile', (signal, onProgress) =>
      takeProfile(byJcmd(jvm), file, {
        ...conversion,
        signal,
        seconds: SECONDS,
        finished: finished.promise,
        onStart,
        onProgress,
      }),
    ).finally(() => void status?.dispose()),
  );
}

/** The profile goes to the cache, since it can be made again. */
export async function openRecording(recording: string, recorded?: LocalJvm): Promise<void> {
  const folder = cacheFolder('profiles', quickHash(recording).toString(16));
  const file = path.join(folder, `${path.parse(recording).name}.cpuprofile`);
  await mkdir(folder, { recursive: true });
  await writeAndOpen(file, (conversion) =>
    withProgress(`Reading ${path.basename(recording)}`, (signal) =>
      writeProfile(recording, { file, overwrite: true }, { ...conversion, signal }, recorded),
    ),
  );
}
