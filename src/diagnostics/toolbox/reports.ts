// What a local JVM can be asked about itself. Each answer is the text of a document.
import { escapeUnprintable } from '../../java/literals';
import { jcmd } from '../../target/local/attachListener';
import type { LocalJvm } from '../../target/local/localJvms';
import { perfDataFiles, readPerfData } from '../../target/local/perfData';

/** For a command that takes a healthy JVM some milliseconds. */
const QUICK_MS = 8000;
/** Finding the owners of `java.util.concurrent` locks walks the whole heap. */
const THREAD_DUMP_MS = 60_000;

export type Report = (jvm: LocalJvm, signal: AbortSignal) => Promise<string>;

/** A JVM runs one command at a time. A quick one goes first, so that a silent JVM does not cost the whole limit. */
export async function slowJcmd(jvm: LocalJvm, command: string, signal: AbortSignal, limitMs: number): Promise<string> {
  await jcmd(jvm, 'VM.uptime', signal, QUICK_MS);
  return jcmd(jvm, command, signal, limitMs);
}

export const threadDumpOf: Report = (jvm, signal) => slowJcmd(jvm, 'Thread.print -l', signal, THREAD_DUMP_MS);

export const flagsOf: Report = async (jvm, signal) => {
  const ask = async (command: string): Promise<string> => (await jcmd(jvm, command, signal, QUICK_MS)).trim();
  return sections({
    'Set on the command line, or chosen by the JVM': (await ask('VM.flags')).split(/ (?=-XX:)/).join('\n'),
    'Command line': await ask('VM.command_line'),
    'All flags': (await ask('VM.flags -all')).replace(/^\[Global flags\]\s*\n/, ''),
  });
};

const PROPERTY = /^((?:\\.|[^\\=])*)=(.*)/;
const ESCAPE = /\\(?:u([\da-f]{4})|(.))/gi;
const CONTROLS: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

async function propertyLines(jvm: LocalJvm, signal: AbortSignal): Promise<[key: string, value: string][]> {
  const lines = (await jcmd(jvm, 'VM.system_properties', signal, QUICK_MS)).split(/\r?\n/);
  return lines.flatMap((line) => {
    const [, key, value = ''] = (!line.startsWith('#') && PROPERTY.exec(line)) || [];
    return key === undefined ? [] : [[key, value]];
  });
}

/** `letter` gives what a backslash and one character stand for. */
function unescaped(text: string, letter: (character: string) => string): string {
  return text.replace(ESCAPE, (_, code: string | undefined, character: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : letter(character),
  );
}

export async function systemPropertiesOf(jvm: LocalJvm, signal: AbortSignal): Promise<Map<string, string>> {
  const plain = (text: string): string => unescaped(text, (character) => CONTROLS[character] ?? character);
  return new Map((await propertyLines(jvm, signal)).map(([key, value]) => [plain(key), plain(value)]));
}

/** Sorted, in the format of a .properties file, less the escapes that it does not need. */
export const propertiesOf: Report = async (jvm, signal) => {
  const readable = (value: string): string => unescaped(value, (sign) => (':=#!'.includes(sign) ? sign : `\\${sign}`));
  return (await propertyLines(jvm, signal))
    .map(([key, value]) => `${escapeUnprintable(`${key}=${readable(value)}`)}\n`)
    .sort()
    .join('');
};

export const heapFiguresOf: Report = async (jvm, signal) => {
  const heap = await jcmd(jvm, 'GC.heap_info', signal, QUICK_MS);
  const counters = await readPerfData((await perfDataFiles()).get(jvm.pid));
  const uptime = parseFloat(await jcmd(jvm, 'VM.uptime', signal, QUICK_MS));
  const withoutAddresses = heap.replace(/ \[0x[\da-fx, ]+\)/g, '').trimEnd();
  return sections({ Heap: withoutAddresses, Collections: collectionsIn(counters, uptime) });
};

function collectionsIn(counters: ReadonlyMap<string, string>, uptime: number): string {
  const ticksPerSecond = Number(counters.get('sun.os.hrt.frequency'));
  const rows = [...counters]
    .filter(([key]) => /^sun\.gc\.collector\.\d+\.name$/.test(key))
    .map(([key, name]) => {
      const counter = (figure: string): number => Number(counters.get(key.replace(/name$/, figure)));
      const seconds = counter('time') / ticksPerSecond;
      const share = `${((100 * seconds) / uptime).toFixed(2)}% of the uptime`;
      return `${name.padEnd(36)}${`${counter('invocations')}`.padStart(8)} in ${seconds.toFixed(3)} s, ${share}`;
    });
  if (rows.length === 0) return 'The JVM publishes no counters. It may have -XX:-UsePerfData.';
  return [...rows, `Last cause: ${counters.get('sun.gc.lastCause')}`, `Uptime: ${uptime.toFixed(1)} s`].join('\n');
}

function sections(texts: Readonly<Record<string, string>>): string {
  return Object.entries(texts)
    .map(([title, text]) => `# ${title}\n${text}\n`)
    .join('\n');
}
