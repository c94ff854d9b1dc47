// The samples of a flight recording, which only a JDK can read. jvm/recordings writes them as lines of fields.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { jvmFile } from '../../java/jvmFiles';
import { escapeUnprintable } from '../../java/literals';
import { executable, findJdk, type JdkHints } from '../../project/jdk';
import { UserError } from '../../util/errors';
import { firstFile, partOf } from '../../util/files';
import { runTool } from '../../util/processes';
import { inScratchFolder } from '../../util/scratch';

const MAGIC = 'FLR\0';

export interface SampledFrame {
  readonly className: string;
  readonly method: string;
  readonly descriptor: string;
  readonly line: number | undefined;
}

export interface Sample {
  readonly thread: string;
  /** Outermost first. Samples with the same stack share the array. */
  readonly stack: readonly SampledFrame[];
  /** The recorder has left out the outermost frames. */
  readonly isCut: boolean;
}

export interface Samples {
  /** By thread, and then by time. */
  readonly samples: readonly Sample[];
  /** The time that each stands for. */
  readonly periodMicroseconds: number;
  readonly classPath: readonly string[];
}

export function parseSamples(text: string): Samples {
  const [frames, stacks, threads, samples]: [SampledFrame[], Omit<Sample, 'thread'>[], string[], Sample[]] = [
    [],
    [],
    [],
    [],
  ];
  const facts = new Map<string, string>();
  for (const row of text.split('\n')) {
    const [kind = '', first = '', second = '', third = '', fourth = ''] = row.split('\t').map(escapeUnprintable);
    if (kind === 'frame')
      frames.push({
        className: first,
        method: second,
        descriptor: third,
        line: Number(fourth) > 0 ? Number(fourth) : undefined,
      });
    else if (kind === 'stack')
      stacks.push({
        isCut: first === 'cut',
        stack: second.split(',').flatMap((index) => (index && frames[Number(index)]) || []),
      });
    else if (kind === 'thread') threads.push(first);
    else if (kind === 'sample')
      samples.push({ thread: threads[Number(first)] ?? '', stack: [], isCut: false, ...stacks[Number(second)] });
    else facts.set(kind, first);
  }
  const classPath = facts.get('java.class.path')?.split(path.delimiter) ?? [];
  return { samples, periodMicroseconds: Number(facts.get('period')), classPath };
}

/** `ownJdk` is the home of the JDK that made the recording. */
export async function readSamples(
  recording: string,
  jdk: JdkHints,
  ownJdk: string | undefined,
  signal: AbortSignal,
): Promise<Samples> {
  const head = (await partOf(recording, 'head', MAGIC.length)).toString('latin1');
  if (head !== MAGIC)
    throw new UserError(
      head
        ? `${recording} is not a flight recording. Choose a .jfr file that a JVM has written.`
        : 'The flight recording is empty or cannot be read. A JVM writes it when the recording stops or when it exits in good order.',
    );
  const own = ownJdk && (await firstFile([path.join(ownJdk, 'bin', executable('java'))]));
  const java = own || (await findJdk(jdk)).java;
  return inScratchFolder('samples', async (folder) => {
    const listing = path.join(folder, 'samples');
    const args = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData', '-cp', jvmFile('recordings.jar')];
    const { code, output } = await runTool(java, [...args, 'jvmdebug.recordings.Main', recording, listing], { signal });
    if (code === 0) return parseSamples(await readFile(listing, 'utf8'));
    throw new UserError(
      `${java} cannot read the flight recording. It may be damaged, or need a newer JDK in jvmDebug.javaHome. It said: ${escapeUnprintable(
        output
          .trim()
          .split('\n')
          .find((line) => !line.startsWith('Picked up')) ?? '',
      )}`,
    );
  });
}
