// Brings a build's output folders up to date without its tool.
import path from 'node:path';
import { isFile, isInside, mapFiles } from '../../../util/files';
import { toolOf } from '../../jdk';
import { setupOf } from '../javacSetup';
import type { BodyEdit } from './bodyEdits';
import { changesOf, isUnchanged, type Changes } from './changes';
import { dependentsOf } from './dependents';
import { inputsOf } from './inputs';
import type { Updating } from './kotlinBodies';
import { BuildNeeded, type CodeRecord, type Ledger } from './ledger';
import { updateResources } from './resources';
import { UnitCompiler } from './unitCompiler';
import type { Unit } from './units';
import { differences, versionsOf, type Versions } from './versions';

const PROCESSORS = path.join('META-INF', 'services', 'javax.annotation.processing.Processor');
const UNKNOWN: CodeRecord = { sources: {}, products: {}, isStale: true };

export interface Updated {
  readonly ledger: Ledger;
  /** The files in the output folders that were written or removed. */
  readonly changed: readonly string[];
  readonly bodyEdits: readonly BodyEdit[];
}

/**
 * Throws BuildNeeded or CompileFailed. The old ledger stays good after a failure: by it, what was written meanwhile is
 * another program's work, and is compiled again.
 */
export async function update(units: readonly Unit[], before: Ledger, updating: Updating): Promise<Updated> {
  const others = new Set([...before.made, ...Object.keys(before.resources)]);
  const [inputs, changes] = await Promise.all([
    currentInputs(units, before),
    mapFiles(units, async (unit) =>
      unit.beyond ? undefined : changesOf(unit, before.code[unit.key] ?? UNKNOWN, (file) => others.has(file)),
    ),
  ]);
  const edited = new Set(units.filter((_, at) => changes[at] && !isUnchanged(changes[at])));
  const blocked = units.find(({ beyond, upstream }) => beyond && upstream.some((unit) => edited.has(unit)));
  if (blocked)
    throw new BuildNeeded(
      `${path.basename(blocked.module.folder)} depends on changed code, and javac alone cannot build it: ${blocked.beyond}`,
    );

  const ofKotlin = differences(before.inputs, inputs)[0]
    ? await (await import('./kotlinBodies')).updateKotlin(units, before, inputs, updating)
    : { ledger: { ...before, inputs }, changed: [], bodyEdits: [] };
  const { resources, changed } = await updateResources(units, before.resources);
  changed.push(...ofKotlin.changed);
  const code: Record<string, CodeRecord> = {};
  const affected = new Map<Unit, ReadonlySet<string>>();
  for (const [at, unit] of units.entries()) {
    const own = changes[at];
    if (!own) continue;
    const names = [...own.reshaped, ...unit.upstream.flatMap((each) => [...(affected.get(each) ?? [])])];
    const dependents = await dependentsOf(unit, Object.keys(own.now.sources), names);
    const isWhole = own.isWhole || (await hasNewProcessors(unit, edited));
    affected.set(unit, dependents.affected);
    code[unit.key] = own.now;
    if (isUnchanged(own) && dependents.sources.length === 0 && !isWhole) continue;
    const compiled = await (
      await compilerFor(unit, own, Object.keys(resources), updating)
    ).compile(dependents.sources, isWhole);
    const reshaped = reshapedTypes(own.now, compiled.record);
    // What was generated anew may matter to others, as may all that a new processor made.
    if (reshaped.length > 0)
      affected.set(
        unit,
        (await dependentsOf(unit, Object.keys(compiled.record.sources), [...dependents.affected, ...reshaped]))
          .affected,
      );
    code[unit.key] = compiled.record;
    changed.push(...compiled.changed);
  }
  return { ledger: { ...ofKotlin.ledger, code, resources }, changed, bodyEdits: ofKotlin.bodyEdits };
}

/** None may have changed, other than the text of Kotlin files. */
async function currentInputs(units: readonly Unit[], before: Ledger): Promise<Versions> {
  const present = new Set(units.flatMap(({ products }) => products));
  const lost = before.made.find((file) => !present.has(file) && !(file in before.resources));
  if (lost) throw new BuildNeeded(`${lost} has gone`);
  const reasons = await inputsOf(units);
  const inputs = await versionsOf([...reasons.keys()], before.inputs);
  // A source says more than the classes that another build has made of it.
  const changed = differences(before.inputs, inputs).sort((a, b) => +a.endsWith('.class') - +b.endsWith('.class'));
  const isKotlinEdit = (each: string): boolean => each.endsWith('.kt') && each in inputs && each in before.inputs;
  const file = changed.find((each) => !isKotlinEdit(each));
  if (!file) return inputs;
  if (!(file in inputs)) throw new BuildNeeded(`${file} has gone`);
  if (file.endsWith('.kt')) throw new BuildNeeded(`${file} is new`);
  if (file.endsWith('.class') && units.some(({ set }) => set.kotlin && isInside(set.kotlin.classes, file)))
    throw new BuildNeeded(`another build or launch has written ${file}`);
  throw new BuildNeeded(`${file} has changed${reasons.get(file)}`);
}

/** A processor that is built here may generate other code after any edit. */
async function hasNewProcessors({ set, upstream }: Unit, edited: ReadonlySet<Unit>): Promise<boolean> {
  const isEdited = (unit: Unit): boolean => [unit, ...unit.upstream].some((each) => edited.has(each));
  const outputs = upstream.filter(isEdited).flatMap((unit) => unit.set.outputs);
  if (set.processorPath.length > 0) return outputs.some((folder) => set.processorPath.includes(folder));
  return (await mapFiles(outputs, (folder) => isFile(path.join(folder, PROCESSORS)))).includes(true);
}

async function compilerFor(
  unit: Unit,
  changes: Changes,
  resources: readonly string[],
  { jdk, signal, onCompile }: Updating,
): Promise<UnitCompiler> {
  const setup = await setupOf(unit, jdk);
  if (!(await toolOf(setup.jdk, 'javac'))) throw new BuildNeeded(`${setup.jdk.home} has no javac`);
  onCompile(unit);
  return new UnitCompiler(unit, changes, setup, resources, signal);
}

function reshapedTypes(before: CodeRecord, after: CodeRecord): string[] {
  return Object.entries({ ...before.sources, ...after.sources })
    .filter(([file]) => before.sources[file]?.declarations !== after.sources[file]?.declarations)
    .flatMap(([, { types }]) => types.map((type) => type.slice(type.lastIndexOf('.') + 1)));
}
