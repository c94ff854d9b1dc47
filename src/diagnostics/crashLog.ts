// The hs_err log that HotSpot writes when it crashes.
import path from 'node:path';
import { escapeUnprintable } from '../java/literals';
import { JVM_TEMP } from '../target/local/perfData';
import { partOf } from '../util/files';
import { framesIn } from './frameText';

/** The header and the crashed thread's stack come first. */
const HEAD_BYTES = 64 * 1024;

export interface Crash {
  /** Such as `SIGSEGV (0xb)`. */
  readonly cause: string;
  readonly problematicFrame: string | undefined;
  readonly thread: string | undefined;
  /** The crashed thread's Java frames, innermost first. The log gives no lines. */
  readonly javaFrames: readonly string[];
  readonly coreFile: string | undefined;
}

/** Where the log may be, in the order that the JVM tries. `options` are the JVM's, and the last -XX:ErrorFile wins. */
export function crashLogPlaces(pid: number, cwd: string, options: readonly string[]): string[] {
  const chosen = options.findLast((option) => option.startsWith('-XX:ErrorFile='))?.replace(/^[^=]*=/, '');
  const expanded = chosen?.replace(/%[p%]/g, (code) => (code === '%p' ? `${pid}` : '%'));
  const usual = `hs_err_pid${pid}.log`;
  return [...(expanded ? [expanded] : []), usual, path.join(JVM_TEMP, usual)].map((file) => path.resolve(cwd, file));
}

/** Undefined unless the file is the log of that process. One with a fixed name may be left from an earlier crash. */
export async function readCrashLog(file: string, pid: number): Promise<Crash | undefined> {
  const text = (await partOf(file, 'head', HEAD_BYTES)).toString().replaceAll('\r', '');
  return text.startsWith('#') && text.includes(`pid=${pid},`) ? parseCrashLog(text) : undefined;
}

function parseCrashLog(text: string): Crash {
  const field = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(text)?.[1];
    return found && escapeUnprintable(found.replace(/ +/g, ' ').trim());
  };
  return {
    cause:
      field(/^# +(Native memory allocation .*?)\.?$/m) ??
      field(/^# +fatal error: (.*)/m) ??
      field(/^# +(.*?)(?: at pc=\w+)?, pid=\d/m) ??
      'a fatal error',
    problematicFrame: field(/^# Problematic frame:\n# (.*)/m),
    thread: field(/^Current thread \(\w+\): +\w+ "(.*)"/m),
    javaFrames: (/^Java frames:.*\n((?:.+\n)*)/m.exec(text)?.[1] ?? '')
      .split('\n')
      .flatMap(framesIn)
      .map(({ className, method }) => escapeUnprintable(`${className}.${method}`)),
    coreFile: field(/^# Core dump (?:will be )?written\. Default location: ([^"\n].*)/m),
  };
}
