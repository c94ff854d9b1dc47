// The Kotlin files in which a program can start.
import { kotlinMainsIn } from '../../java/source/kotlin/kotlinMains';
import { SourceFile } from '../../sources/sourceFile';
import { findFiles, ifUnreadable, mapFiles } from '../../util/files';

export async function kotlinProgramsIn(folder: string, encoding?: string): Promise<SourceFile[]> {
  const paths = await findFiles(folder, /\.kt$/);
  const files = await mapFiles(paths, (file) => SourceFile.read(file, encoding).catch(ifUnreadable));
  return files.filter((file) => file !== undefined).filter((file) => kotlinMainsIn(file).length > 0);
}

/** For a file that is known to have a main method. */
export function mainClassesOf(file: SourceFile): string[] {
  return (file.isKotlin ? kotlinMainsIn(file).map(({ className }) => className) : [file.stem]).map((name) =>
    file.qualify(name),
  );
}
