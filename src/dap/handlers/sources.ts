import path from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { addressOf, type LibraryAddress } from '../../sources/library/address';
import { keepText, keptText } from '../../sources/library/keptTexts';
import type { LocalLibraries } from '../../sources/library/localLibraries';
import type { Coordinates } from '../../sources/library/repositories';
import { baseName, SourceFile } from '../../sources/sourceFile';
import { filterAsync } from '../../util/async';
import { UserError } from '../../util/errors';
import type { Adapter } from '../adapter';
import type { DownloadSources } from '../custom/sources';
import type { Handlers } from '../handler';
import { ShownSources } from '../shownSources';

function libraryOf(source: Dap.Source, { client }: Adapter): { uri: string; address: LibraryAddress } {
  const uri = client.pathOf(source) ?? '';
  const address = addressOf(uri);
  if (!address) throw new UserError('This is not the source of a library. Open it again from a frame.');
  return { uri, address };
}

function librariesOf(adapter: Adapter): Promise<LocalLibraries> {
  return adapter.run?.libraries?.() ?? ShownSources.of(adapter).library();
}

async function textOf(uri: string, address: LibraryAddress, adapter: Adapter, signal: AbortSignal): Promise<string> {
  const { sources, debuggee, libraries } = adapter.run ?? {};
  const own = await sources?.find(address.className, address.fileName);
  if (own) return (await SourceFile.read(own)).text;
  const text = (debuggee ?? libraries) && (await (await librariesOf(adapter)).textOf(address, signal));
  if (text) await keepText(uri, text);
  const known = text || (await keptText(uri));
  if (!known) throw new UserError(`${address.fileName} can be opened while a JVM that has it is being debugged.`);
  return known;
}

export const sourceHandlers = {
  async source({ source, sourceReference }: Dap.SourceArguments, { adapter, signal }) {
    const { uri, address } = libraryOf({ sourceReference, ...source }, adapter);
    const content = await textOf(uri, address, adapter, signal);
    if (!address.method) adapter.run?.sources?.opened.set(uri, SourceFile.ofLibrary(uri, address, content));
    return { content, mimeType: address.fileName.endsWith('.java') ? 'text/x-java-source' : undefined };
  },

  async loadedSources(_: Dap.LoadedSourcesArguments, { adapter }) {
    return { sources: adapter.run?.debuggee ? (await ShownSources.of(adapter).loaded()).all : [] };
  },

  /** The entries of the class path, then the named modules. */
  async modules({ startModule = 0, moduleCount }: Dap.ModulesArguments, { adapter }) {
    const { vm } = adapter.debuggee;
    const { jarsOn } = await import('../../sources/library/classPathSearch');
    const library = await librariesOf(adapter);
    const [entries, readable, named] = await Promise.all([
      vm.classPathEntries(),
      library.classPath(),
      vm.moduleNames(),
    ]);
    const jars = await jarsOn(readable);
    const all = [
      ...[...new Set([...entries, ...jars])].map((place): Dap.Module => ({
        id: place,
        name: baseName(place),
        path: place,
      })),
      ...named.toSorted().map((name): Dap.Module => ({ id: name, name })),
    ];
    const described = all
      .slice(startModule, moduleCount ? startModule + moduleCount : undefined)
      .map(async (module) => {
        if (!module.path || !jars.includes(module.path)) return module;
        const symbolFilePath = await library.sourcesJarOf(module.path);
        return { ...module, symbolFilePath, symbolStatus: symbolFilePath ? 'Sources found' : 'No sources' };
      });
    return { modules: await Promise.all(described), totalModules: all.length };
  },

  async downloadSources(
    { source }: DownloadSources['arguments'],
    { adapter, signal, seq },
  ): Promise<DownloadSources['body']> {
    const library = await librariesOf(adapter);
    const repositories = await library.repositories();
    const isMissing = async (each: Coordinates): Promise<boolean> => !(await repositories.sourcesJarOf(each));
    const named = source && libraryOf(source, adapter);
    const { jarsOn } = await import('../../sources/library/classPathSearch');
    const all = named
      ? [await library.coordinatesOf(named.address, signal)]
      : await Promise.all((await jarsOn(await library.classPath())).map((jar) => repositories.coordinatesOf(jar, '')));
    const wanted = await filterAsync(
      all.filter((each) => each !== undefined),
      isMissing,
    );
    if (wanted.length > 0) {
      const { downloadSources } = await import('../../project/build/sourceJars');
      const [folder = path.resolve('.')] = adapter.run?.sources?.folders ?? [];
      await downloadSources(wanted, folder, signal)
        .catch(async (error: unknown) => {
          // Many libraries publish none. The tool's own words matter when nothing came.
          if (signal.aborted || (await filterAsync(wanted, isMissing)).length === wanted.length) throw error;
        })
        .finally(adapter.client.progress('Downloading sources', seq));
    }
    const unavailable = await filterAsync(wanted, isMissing);
    const names = (some: Coordinates[]): string[] =>
      some.map(({ group, artifact, version }) => `${group}:${artifact}:${version}`);
    return { downloaded: names(wanted.filter((each) => !unavailable.includes(each))), unavailable: names(unavailable) };
  },
} satisfies Handlers;
