// Compiles edits inside Kotlin functions into the build's own folders. All else in Kotlin is left to the build tool.
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { changedInlines, kotlinFaceOf } from '../../../java/classfile/kotlinFace';
import { SourceFile } from '../../../sources/sourceFile';
import { discard, isInside, mapFiles, writeWhole } from '../../../util/files';
import { inScratchFolder } from '../../../util/scratch';
import type { Jdk } from '../../jdk';
import { KotlincBroken } from '../../kotlin/kotlinc';
import { classFilesOf, compilePart } from '../../kotlin/partOfModule';
import { classFilesIn } from '../../searchPaths';
import { placeOf, type KotlinTask } from '../model';
import { withBodyEdits, type BodyEdit } from './bodyEdits';
import { BuildNeeded, type Ledger } from './ledger';
import type { Unit } from './units';
import { differences, hashOf, type Versions } from './versions';

export interface Updating {
  readonly jdk: Jdk;
  readonly signal: AbortSignal;
  readonly onCompile: (unit: Unit) => void;
}

/** Class files by their paths in the output folder. Undefined for one that is to go. */
type Classes = Map<string, Buffer | undefined>;

/** `now` has the new versions of the ledger's inputs, which differ only in sources. Throws BuildNeeded or BuildFailed. */
export async function updateKotlin(
  units: readonly Unit[],
  ledger: Ledger,
  now: Versions,
  updating: Updating,
): Promise<{ ledger: Ledger; changed: string[]; bodyEdits: BodyEdit[] }> {
  const edited = differences(ledger.inputs, now);
  const model = [...new Set(units.map(({ module }) => module))];
  const work = units.flatMap((unit) => {
    const files = edited.filter((file) => placeOf(model, file)?.set === unit.set);
    return files[0] ? [{ unit, files, task: taskFor(unit, files[0], files) }] : [];
  });
  const stray = edited.find((file) => !work.some(({ files }) => files.includes(file)));
  if (stray) throw new BuildNeeded(`${stray} has changed`);
  const classes: Classes = new Map();
  const bodyEdits: BodyEdit[] = [];
  const change = (file: string, hash: string | undefined): BodyEdit[number] => [
    file,
    ledger.inputs[file]?.hash ?? null,
    hash ?? null,
  ];
  for (const { unit, files, task } of work) {
    updating.onCompile(unit);
    const own = [...(await compiled(unit, task, files, updating))];
    for (const [file, bytes] of own) classes.set(file, bytes);
    bodyEdits.push([
      ...files.map((file) => change(file, now[file]?.hash)),
      ...own.map(([file, bytes]) => change(file, bytes && hashOf(bytes))),
    ]);
  }
  await mapFiles([...classes], ([file, bytes]) => (bytes ? writeWhole(file, bytes) : discard(file)));
  return { ledger: withBodyEdits(ledger, bodyEdits), changed: [...classes.keys()], bodyEdits };
}

function taskFor({ module, set }: Unit, first: string, files: readonly string[]): KotlinTask {
  const isRead = files.some((file) => module.inputs.some((input) => isInside(input, file)));
  const beyond =
    set.kotlin?.beyond ?? set.beyond ?? (isRead ? `${module.generators.join(' or ')} may read it` : undefined);
  if (!set.kotlin || beyond) throw new BuildNeeded(`${first} has changed${beyond ? `, and ${beyond}` : ''}`);
  return set.kotlin;
}

function compiled(unit: Unit, task: KotlinTask, paths: readonly string[], { jdk, signal }: Updating): Promise<Classes> {
  return inScratchFolder('compile', async (output) => {
    const edited = await mapFiles(paths, (file) => SourceFile.read(file));
    const files = await compilePart({ place: unit, task, jdk, newer: [] }, edited, output, signal).catch(
      (error: unknown) => {
        throw error instanceof KotlincBroken ? new BuildNeeded(error.message) : error;
      },
    );
    const contentOf = async (all: readonly string[], folder: string): Promise<Classes> =>
      new Map(
        await mapFiles(
          all,
          async (file) => [path.join(task.classes, path.relative(folder, file)), await readFile(file)] as const,
        ),
      );
    const [before, after] = await Promise.all([
      classFilesOf(files, task.classes).then((all) => contentOf(all, task.classes)),
      classFilesIn([output]).then((all) => contentOf(all, output)),
    ]);
    const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
      (file) => !before.get(file)?.equals(after.get(file) ?? Buffer.of()),
    );
    const seen = changed.find((file) => showsToOthers(before.get(file), after.get(file)));
    if (seen) throw new BuildNeeded(`a declaration or an inline function of ${path.parse(seen).name} has changed`);
    return new Map(changed.map((file) => [file, after.get(file)]));
  });
}

/** Types are inferred, so only the class files tell whether an edit has stayed inside a body. */
function showsToOthers(...versions: [Buffer | undefined, Buffer | undefined]): boolean {
  const [before, after] = versions.map((bytes) => bytes && kotlinFaceOf(bytes));
  if (before?.isCopied || before?.declarations !== after?.declarations) return true;
  return before !== undefined && after !== undefined && changedInlines(before, after).length > 0;
}
