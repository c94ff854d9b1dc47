// Keeps a project built. Its tool runs to learn the model, and for what only it can do. The rest is left to incremental/.
import { stat } from 'node:fs/promises';
import path from 'node:path';
import { abortable, awaitedLater, Deferred, filterAsync, Queue } from '../../util/async';
import { cacheFolder } from '../../util/cacheFolder';
import { expecting } from '../../util/failures';
import { ifUnreadable, isFolder, mapFiles } from '../../util/files';
import { JsonFile } from '../../util/jsonFile';
import { pruneCache } from '../classCache';
import { hashOfVariable, variablesIn } from './buildVariables';
import { adopt } from './incremental/adoption';
import { withBodyEdits, type BodyEdit } from './incremental/bodyEdits';
import { BuildNeeded, type Ledger } from './incremental/ledger';
import { discardOrphans, updateResources } from './incremental/resources';
import { unitsOf, type Unit } from './incremental/units';
import { update } from './incremental/update';
import { changeTimesOf, differences, filesIn, hashOf, versionsOf, type Versions } from './incremental/versions';
import { placesIn, type Model } from './model';
import { learnModel } from './modelRun';
import { TOOLS, type Builder, type Watching } from './toolRun';

/** Raised when the add-ons report something new, or the ledger holds something new. */
const FORMAT = 5;
/** A ledger that has missed more of them needs the tool. */
const MAX_BODY_EDITS = 100;

export interface Building extends Watching {
  /** The build tool or the compiler is about to be started. */
  readonly onBuild: (title: string) => void;
}

export interface ProjectBuild {
  readonly builder: Builder;
  readonly model: Model;
  /** The source set that runs. */
  readonly set: string;
}

export interface Refreshed {
  readonly model: Model;
  /** The files in the output folders that were written or removed. Undefined if the build tool has run. */
  readonly changed: readonly string[] | undefined;
}

interface Kept {
  readonly model: Model;
  readonly buildFiles: Versions;
  /** A hash of each environment variable that those name. */
  readonly variables: Readonly<Record<string, string>>;
  /** The build folders that the tool has made. */
  readonly folders: readonly string[];
  readonly ledger: Ledger;
  /** The ledger has all body edits up to this time. */
  readonly checkedAt: number;
}

/** Two builds in one tree would spoil each other's output. */
const queues = new Map<string, Queue>();

/** The model, once the source set and all that it needs are built. */
export async function built(builder: Builder, set: string, building: Building): Promise<Model> {
  return (await refreshed(builder, set, building)).model;
}

/** The same, with what that took. */
export function refreshed(builder: Builder, set: string, building: Building): Promise<Refreshed> {
  return new KeptBuild(builder, set, building).inTurn((build, kept) => build.update(kept));
}

/** The model alone, for which an earlier build will do however the sources have changed. */
export async function described(builder: Builder, set: string, building: Building): Promise<Model> {
  const { model } = await new KeptBuild(builder, set, building).inTurn(async (_, { model }) => {
    // With an emptied repository, nothing can be compiled against it.
    const entries = placesIn(model).flatMap((place) => [...place.set.runtimePath, ...place.set.processorPath]);
    await requireAll([...new Set(entries)].filter((entry) => entry.endsWith('.jar')));
    return { model, changed: [] };
  });
  return model;
}

/** Copies the changed resources, and leaves the code as it is. Gives those copies. It never starts the tool. */
export async function copyResources(
  { builder, set }: Pick<ProjectBuild, 'builder' | 'set'>,
  building: Building,
): Promise<readonly string[]> {
  const build = new KeptBuild(builder, set, building);
  return build.queued(async () => {
    const kept = await build.read();
    const updated = kept && updateResources(await build.unitsOf(kept.model), kept.ledger.resources);
    const { resources, changed = [] } = (await updated?.catch(expecting(BuildNeeded))) ?? {};
    if (kept && resources && changed.length > 0) await build.keep({ ...kept, ledger: { ...kept.ledger, resources } });
    return changed;
  });
}

async function requireAll(files: readonly string[]): Promise<void> {
  const found = await mapFiles(files, (file) => stat(file).catch(ifUnreadable));
  const missing = files.find((_, at) => !found[at]);
  if (missing) throw new BuildNeeded(`${missing} has gone`);
}

/** One source set of one module, with what the cache knows of it. */
class KeptBuild {
  private readonly file: JsonFile<Kept>;
  /** All sets of a build share it, since one set's run of the tool filters another's resources again. */
  private readonly resourceFile: JsonFile<Ledger['resources']>;
  private readonly bodyEditFile: JsonFile<readonly { at: number; edit: BodyEdit }[]>;

  constructor(
    private readonly builder: Builder,
    private readonly set: string,
    private readonly building: Building,
  ) {
    const { project, jdk, buildArgs } = builder;
    const ofBuild = [FORMAT, project.tool, project.root, jdk.home, jdk.version, buildArgs, process.env.MAVEN_ARGS];
    this.file = new JsonFile(cacheFolder('models', `${hashOf([...ofBuild, project.module, set])}.json`));
    this.resourceFile = new JsonFile(cacheFolder('models', `${hashOf(ofBuild)}.json`));
    this.bodyEditFile = new JsonFile(cacheFolder('models', `${hashOf([ofBuild, 'body edits'])}.json`));
  }

  /** `reuse` gets what is kept, if the build files are as they were. It may throw BuildNeeded. */
  inTurn(reuse: (build: KeptBuild, kept: Kept) => Promise<Refreshed>): Promise<Refreshed> {
    return this.queued(async () => {
      const kept = await this.read();
      try {
        if (kept) await this.requireSameModel(kept);
        if (kept) return await reuse(this, kept);
      } catch (error) {
        if (!(error instanceof BuildNeeded)) throw error;
        const { tool, root } = this.builder.project;
        this.building.onOutput?.(`${TOOLS[tool].name} runs, since ${error.message.replace(root + path.sep, '')}.\n`);
      }
      return this.runTool(kept);
    });
  }

  queued<T>(work: () => Promise<T>): Promise<T> {
    const { root } = this.builder.project;
    const queue = queues.get(root) ?? new Queue();
    queues.set(root, queue);
    const hasTurn = new Deferred();
    const result = awaitedLater(queue.run(() => (hasTurn.resolve(), this.building.signal.throwIfAborted(), work())));
    // A cancelled build is waited for until its processes have ended, but another launch's build is not.
    return abortable(hasTurn.promise, this.building.signal).then(() => result);
  }

  async read(): Promise<Kept | undefined> {
    const [kept, resources = {}] = await Promise.all([this.file.read(), this.resourceFile.read()]);
    return kept && { ...kept, ledger: { ...kept.ledger, resources } };
  }

  async keep({ ledger, ...kept }: Kept): Promise<void> {
    await this.resourceFile.write(ledger.resources);
    await this.file.write({ ...kept, ledger: { ...ledger, resources: {} } });
  }

  unitsOf(model: Model): Promise<Unit[]> {
    return unitsOf(model, this.builder.project.module, this.set);
  }

  async update(kept: Kept): Promise<Refreshed> {
    const { signal, onBuild } = this.building;
    const onCompile = ({ module }: Unit): void => onBuild(`Compiling ${path.basename(module.folder)}`);
    const units = await this.unitsOf(kept.model);
    const earlier = (units.some(({ set }) => set.kotlin) && (await this.bodyEditFile.read())) || [];
    const missed = earlier.filter(({ at }) => at > kept.checkedAt).map(({ edit }) => edit);
    const before = missed[0] ? withBodyEdits(kept.ledger, missed) : kept.ledger;
    const { ledger, changed, bodyEdits } = await update(units, before, { jdk: this.builder.jdk, signal, onCompile });
    const at = Date.now();
    const all = [...earlier, ...bodyEdits.map((edit) => ({ at, edit }))];
    if (bodyEdits[0]) await this.bodyEditFile.write(all.slice(-MAX_BODY_EDITS));
    await this.keep({ ...kept, ledger, checkedAt: missed[0] || bodyEdits[0] ? at : kept.checkedAt });
    return { model: kept.model, changed };
  }

  private async requireSameModel({ model, buildFiles, variables, folders }: Kept): Promise<void> {
    const [changed] = differences(buildFiles, await this.buildFilesOf(model, buildFiles));
    if (changed) throw new BuildNeeded(`${changed} has changed`);
    const variable = Object.keys(variables).find((name) => variables[name] !== hashOfVariable(this.builder, name));
    if (variable) throw new BuildNeeded(`the environment variable ${variable} has changed`);
    // After a clean, what generators made has gone too.
    await requireAll(folders);
  }

  private async buildFilesOf(model: Model, known?: Versions): Promise<Versions> {
    const { project } = this.builder;
    const named = [...TOOLS[project.tool].settingsOf(project), ...model.flatMap(({ buildFiles }) => buildFiles)];
    return versionsOf(await filesIn(named), known);
  }

  private async discardLeftovers(model: Model, started: number, previous: Ledger | undefined): Promise<void> {
    if (!placesIn(model).some(({ set }) => set.kotlin)) return;
    const { discardLeftovers } = await import('../kotlin/leftovers');
    for (const unit of await this.unitsOf(model))
      await discardLeftovers(unit, started, [...unit.others, ...Object.keys(previous?.inputs ?? {})]);
  }

  private async runTool(previous: Kept | undefined): Promise<Refreshed> {
    const { builder, set, building } = this;
    const tool = TOOLS[builder.project.tool];
    building.onBuild(`Building ${path.basename(builder.project.module)} with ${tool.name}`);
    const resources = (await this.resourceFile.read()) ?? {};
    await discardOrphans(resources);
    const started = Date.now();
    const model = await learnModel(builder, set, building);
    if (!tool.isExact) await this.discardLeftovers(model, started, previous?.ledger);
    const [ledger, now] = await Promise.all([
      adopt(await this.unitsOf(model), { started, isExact: tool.isExact, previous: previous?.ledger, resources }),
      this.buildFilesOf(model),
    ]);
    const times = await changeTimesOf(Object.keys(now));
    // One that was saved meanwhile counts as changed.
    const buildFiles = Object.fromEntries(Object.entries(now).filter((_, at) => (times[at] ?? 0) <= started));
    const folders = await filterAsync(
      model.map(({ buildFolder }) => buildFolder),
      isFolder,
    );
    const names = await variablesIn(Object.keys(now));
    const variables = Object.fromEntries(names.map((name) => [name, hashOfVariable(builder, name)]));
    const kept = { model, buildFiles, variables, folders, ledger, checkedAt: Date.now() };
    await this.keep(kept);
    pruneCache();
    // The tool may have missed something. What only it can do waits for the next launch.
    await this.update(kept).catch((error: unknown) => {
      if (!(error instanceof BuildNeeded)) throw error;
    });
    return { model, changed: undefined };
  }
}
