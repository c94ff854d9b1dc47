// The worker that runs Vineflower.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';
import type * as Vineflower from '@run-slicer/vf';
import type { DecompilerJob } from './decompiler';

const OPTIONS = {
  'bytecode-source-mapping': '1',
  __dump_original_lines__: '1',
  'indent-string': '    ',
  'preferred-line-length': '10000',
  'inline-simple-lambdas': '0',
};

async function run({ name, classes }: DecompilerJob): Promise<string | undefined> {
  // It was compiled for browsers.
  if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: { hardwareConcurrency: 1 } });
  const url = pathToFileURL(path.join(__dirname, 'vineflower.mjs')).href;
  const { decompile } = (await import(/* webpackIgnore: true */ url)) as typeof Vineflower;
  const source = (wanted: string): Promise<Uint8Array | null> => Promise.resolve(classes.get(wanted) ?? null);
  return (await decompile([name], { source, resources: [...classes.keys()], options: OPTIONS }))[name];
}

// A rejection reaches the parent as the worker's error.
void run(workerData as DecompilerJob).then((text) => parentPort?.postMessage(text));
