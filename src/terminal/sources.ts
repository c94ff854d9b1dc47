import path from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { FrameInfo } from '../dap/custom/commands';
import { sourceOfClass, sourcesIn } from '../project/plainFolder';
import { SourceFile } from '../sources/sourceFile';
import { SourceFinder } from '../sources/sourceFinder';
import { ignore } from '../util/errors';
import type { Connection } from './connection';

/** The source path, which `use` can change after the adapter has been given its own. */
export class Sources {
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

  async linesOf({ source }: Dap.StackFrame, info: FrameInfo | undefined): Promise<string[] | undefined> {
    const own = info?.fileName && (await this.chosen?.find(info.className, info.fileName));
    if (!own && source?.sourceReference) {
      const { sourceReference } = source;
      const text = await this.connection
        .request<Dap.SourceResponse>('source', { source, sourceReference })
        .catch(ignore);
      return text?.content.split(/\r\n?|\n/);
    }
    const file = own || source?.path;
    return file ? (await SourceFile.read(file).catch(ignore))?.lines : undefined;
  }

  /** Takes a class, or the name of a source file. */
  async fileOf(className: string): Promise<string | undefined> {
    const given = [className, this.mainFile].find((name) => name?.endsWith('.java'));
    const file = given ? await SourceFile.read(path.resolve(given)).catch(ignore) : undefined;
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
