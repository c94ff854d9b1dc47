import { stringLiteral } from '../../java/literals';
import { ARCHIVE_LIMITS } from '../../sources/library/archive';
import type { ClassOrigin } from '../../sources/library/classPathSearch';
import { withinTime } from '../../util/async';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';
import { runOnSpareThread } from '../spareCalls';

/** The loader may need a lock that a stopped thread holds. */
const TIME_LIMIT_MS = 15_000;

/**
 * Asks the JVM for class files, where this machine does not have them. That runs the class's loader, so it is done
 * on a spare thread: the stopped one may be in the middle of loading.
 */
export async function originInTarget(
  debuggee: Pick<Debuggee, 'vm' | 'expressions'>,
  type: TypeMirror,
  cancel: AbortSignal,
): Promise<ClassOrigin | undefined> {
  const ask = (code: string): Promise<string | undefined> => {
    const signal = withinTime(cancel, TIME_LIMIT_MS, 'The class loader did not answer.');
    return runOnSpareThread(debuggee, type, code, signal, ARCHIVE_LIMITS.entryBytes);
  };

  const url = await ask(`"" + getResource(${stringLiteral(`/${(await type.signature()).slice(1, -1)}.class`)})`);
  if (!url || url === 'null') return undefined;
  return {
    jar: /^(?:\w+:)+(.*\.jar)!/.exec(url)?.[1],
    async read(entry) {
      const text = await ask(`
        java.io.ByteArrayOutputStream copy = new java.io.ByteArrayOutputStream();
        try (java.io.InputStream input = getResourceAsStream(${stringLiteral(`/${entry}`)})) {
          byte[] part = new byte[65536];
          for (int count = 0; input != null && count >= 0; count = input.read(part)) if (count > 0) copy.write(part, 0, count);
        }
        copy.toString("ISO-8859-1")`);
      return text ? Buffer.from(text, 'latin1') : undefined;
    },
  };
}
