// Source files, as a model names them.
import path from 'node:path';
import { suggestions } from '../../eval/problem';
import { SourceFile } from '../../sources/sourceFile';
import { SOURCE_NAME } from '../../sources/sourceFinder';
import { filterAsync, lazy } from '../../util/async';
import { UserError } from '../../util/errors';
import { findFiles, isFile } from '../../util/files';
import { chooseFrame, fileText, linesOf } from '../answers/frames';
import { firstThatFit, oneLine, ROOM } from '../answers/room';
import type { Call } from '../call';
import type { Host } from '../host';
import type { Arguments } from '../offer/parameters';

const LINES_BEFORE = 10;

/** The project's comes first. */
export function foldersOf(
  host: Host,
  { cwd = '.', projectRoot = cwd }: { cwd?: string; projectRoot?: string } = {},
): string[] {
  return [projectRoot, cwd, '.'].map((folder) => path.resolve(host.folder, folder));
}

/** Takes a path from any of the folders, or the end of a path that only one file under the first of them has. */
export function fileFinder(folders: readonly string[], signal: AbortSignal): (given: string) => Promise<string> {
  const [root = '.'] = folders;
  const all = lazy(() => findFiles(root, SOURCE_NAME, signal));
  return async (given) => {
    const [direct] = await filterAsync(
      folders.map((folder) => path.resolve(folder, given)),
      isFile,
    );
    if (direct) return direct;
    const ending = (end: string): Promise<string[]> =>
      all().then((files) => files.filter((file) => file.endsWith(path.sep + end)));
    const [only, ...others] = await ending(path.normalize(given));
    if (only && others.length === 0) return only;
    const namesakes = only ? [only, ...others] : await ending(path.basename(given));
    const listed = namesakes
      .slice(0, 5)
      .map((file) => fileText(file, root))
      .join(' or ');
    if (only) throw new UserError(`${given} may mean ${listed}. Give more of its path.`);
    const hint = listed
      ? ` Did you mean ${listed}?`
      : suggestions(
          path.basename(given),
          (await all()).map((file) => path.basename(file)),
        );
    throw new UserError(`There is no file ${given} in ${root}.${hint}`);
  };
}

/** The command `list`. A reader may have no other way to a file, or to a library's source. */
export async function listSource(call: Call, argument: string, args: Arguments<'command'>): Promise<string> {
  const [, name = '', given] = /^(.*?)(?:(?:^|[: ])(\d+))?$/s.exec(argument) ?? [];
  const program = name && call.programs.open.length === 0 ? undefined : call.choose(args.session);
  const row =
    program && !name ? (await chooseFrame(program, program.threadFor(args.thread), args.frame)).row : undefined;
  const file = row
    ? row.path
    : await fileNamed(name, fileFinder(foldersOf(call.host, program?.session.run?.common), call.signal));
  if (file && !row && !SOURCE_NAME.test(file)) throw new UserError(`${name} is no source file.`);
  const lines = file && (program ? await linesOf(call, program, file) : (await SourceFile.read(file)).lines);
  if (!lines) throw new UserError('The source of this frame is not at hand. Choose another "frame", or name a file.');
  const first = given ? Math.max(1, Number(given)) : Math.max(1, (row?.line ?? 1) - LINES_BEFORE);
  if (first > lines.length) throw new UserError(`${fileText(file)} has only ${lines.length} lines.`);
  const numbered = lines
    .slice(first - 1, first + ROOM)
    .map((text, at) => `${first + at} | ${oneLine(text.replaceAll('\t', '  '), 300)}`.trimEnd());
  const page = firstThatFit(numbered, ROOM - 300);
  const next = first + page.length;
  const more = next > lines.length ? [] : [`… up to line ${lines.length}: command "list ${name && `${name}:`}${next}"`];
  return [fileText(file, call.host.folder), ...page, ...more].join('\n');
}

/** A class is looked for in the file of its outermost class. */
function fileNamed(name: string, find: (given: string) => Promise<string>): Promise<string> {
  if (SOURCE_NAME.test(name) || /[\\/]/.test(name)) return find(name);
  const stem = (/^(?:[a-z_]\w*\.)*[^.$]+/.exec(name)?.[0] ?? name).replaceAll('.', '/');
  return find(`${stem}.java`).catch((error: Error) =>
    find(`${stem.replace(/Kt$/, '')}.kt`).catch((other: Error) =>
      Promise.reject(other instanceof UserError ? error : other),
    ),
  );
}
