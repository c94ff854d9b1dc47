// For a Node process of our own. The extension host is left as it is.
import { isAscii } from 'node:buffer';
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { Script } from 'node:vm';
import { cacheFolder } from './cacheFolder';
import { ifSystemError } from './failures';

type Loader = (module: Module, file: string) => void;

/** A cache is written again when it would hold this much more, since each session compiles other functions. */
const WORTH_SAVING = 1.02;
const WRAPPER = '(function (exports, require, module, __filename, __dirname) {';

/** Keeps V8's bytecode for our bundles between runs. */
export function cacheCompiledCode(folder: string): void {
  const loaders = (Module as unknown as { _extensions: { '.js': Loader } })._extensions;
  const usual = loaders['.js'];
  const loaded: { script: Script; cache: string; size: number }[] = [];
  loaders['.js'] = (module, file) => {
    if (path.dirname(file) !== folder) return usual(module, file);
    // V8 checks only the length of the source, so the name says which source it was.
    const { mtimeMs, size, ino } = statSync(file);
    const cache = cacheFolder('code', `${path.basename(file)}-${ino}-${mtimeMs}-${size}-${process.version}`);
    const cachedData = attempt(() => readFileSync(cache));
    const bytes = readFileSync(file);
    const source = `${WRAPPER}${bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8')}\n})`;
    const script = new Script(source, { filename: file, cachedData });
    loaded.push({ script, cache, size: script.cachedDataRejected ? 0 : (cachedData?.length ?? 0) });
    (script.runInThisContext() as (...args: unknown[]) => void)(
      module.exports,
      module.require.bind(module),
      module,
      file,
      folder,
    );
  };
  process.on('exit', () => {
    for (const { script, cache, size } of loaded) {
      const data = script.createCachedData();
      if (data.length > size * WORTH_SAVING) attempt(() => save(cache, data));
    }
  });
}

function save(file: string, data: Buffer): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, data);
  renameSync(`${file}.${process.pid}`, file);
}

/** A cache that cannot be read or written only costs time. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    return ifSystemError(error);
  }
}
