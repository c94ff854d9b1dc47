import type { SourceFile } from '../../sources/sourceFile';
import { lineMap } from '../../sources/versions';
import type { LinePlace } from './breakpoint';
import type { Locator } from './locator';

/** Places a breakpoint of a file whose edits the JVM has not taken. `running` is the text that runs, if that is known. */
export async function editedLineLocator(
  place: LinePlace,
  running: SourceFile | undefined,
  inFile: (place: LinePlace) => Locator,
): Promise<Locator> {
  const { file, line: asked, column } = place;
  const there = running && (await lineMap(file, running))(asked);
  if (!running || !there?.isSame) {
    const what = running ? 'This line is not in the code that runs' : `The JVM runs an earlier ${file.name}`;
    const status = {
      state: 'pending',
      message: `${what}, since the edit was not applied. Restart the program.`,
    } as const;
    return { classes: inFile(place).classes, locate: () => Promise.resolve({ status, locations: [] }) };
  }
  const isUnchanged = running.lines[there.line - 1] === file.lines[asked - 1];
  const locator = inFile({ kind: 'line', file: running, line: there.line, column: isUnchanged ? column : undefined });
  const back = await lineMap(running, file);
  return {
    classes: locator.classes,
    async locate(types) {
      const { status, locations } = await locator.locate(types);
      const line = status.line === there.line ? asked : status.line && back(status.line).line;
      return { status: { ...status, line }, locations };
    },
  };
}
