import path from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { BodyOf } from '../dap/protocol/customRequests';
import { sourceOfClass, sourcesIn } from '../project/launch/plainFolder';
import { SourceFile } from '../sources/sourceFile';
import { SourceFinder } from '../sources/sourceFinder';
import { ifUnreadable } from '../util/files';
import type { Connection } from './connection';

/** The source path, which `use` can change after the adapter has been given its own. */
export class Sources {
  private readonly libraries = new Map<number, string[]>();
  private chosen: SourceFinder | undefined;
  mainFile: string | undefined;

  constructor(
    private readonly connection: Connection,
    public folders: readonly string[],
  ) {}

  use(folders: readonly string[]): void {
    this.folders = folders;
    this.chosen?.close();
    this.chosen = new SourceFinder(folders.map((folder) => path.resolve(folder)));
  }

  /** A library's source may have to be decompiled, which takes seconds. So a stop shows it only once it was listed. */
  async linesOf(
    { source }: Dap.StackFrame,
    info: BodyOf<'frameInfo'> | undefined,
    purpose: 'stop' | 'list',
  ): Promise<readonly string[] | undefined> {
    const own = info?.fileName && (await this.chosen?.find(info.className, info.fileName));
    if (!own && source?.sourceReference) {
      const { sourceReference } = source;
      if (purpose === 'list' && !this.libraries.has(sourceReference)) {
        const { content } = await this.connection.request<Dap.SourceResponse>('source', { source, sourceReference });
        this.libraries.set(sourceReference, content.split(/\r\n?|\n/));
      }
      return this.libraries.get(sourceReference);
    }
    const file = own || source?.path;
    return file ? (await SourceFile.read(file).catch(ifUnreadable))?.lines : undefined;
  }

  /** Takes a class, or the name of a source file. */
  async fileOf(className: string): Promise<string | undefined> {
    const given = [className, this.mainFile].find((name) => name?.endsWith('.java'));
    const file = given ? await SourceFile.read(path.resolve(given)).catch(ifUnreadable) : undefined;
    if (file && (given === className || sourceOfClass([file], className))) return file.path;
    const folders = [...this.folders, '.', ...(file ? [file.root] : [])].map((folder) => path.resolve(folder));
    const simpleName = className.replace(/\.java$/, '').replace(/^.*\.|(?<=.)\$.*/g, '');
    const direct = await new SourceFinder(folders).find(className, `${simpleName}.java`);
    const sources = direct ? [] : await sourcesIn(folders);
    return (
      direct ??
      (sourceOfClass(sources, className) ?? sources.find(({ typeNames }) => typeNames.includes(simpleName)))?.path
    );
  }
}
