// Builds a project and keeps its model, with what is needed to tell that nothing has changed since.
import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import { abortable, awaitedLater, Deferred, Queue } from '../../util/async';
import { cacheFolder } from '../../util/cacheFolder';
import { UserError } from '../../util/errors';
import { expecting, isSystemError } from '../../util/failures';
import { findFiles, ifUnreadable, isInside, mapFiles, writeWhole } from '../../util/files';
import { pruneCache } from '../classCache';
import { moduleFrom, placesIn, type Model } from './model';
import { respellerFor, runTask, TOOLS, type Builder, type Watching } from './toolRun';

/** Raised when the add-ons report something new. */
const FORMAT = 2;

export interface Building extends Watching {
  /** The build tool is about to be started. */
  readonly onBuild: (title: string) => void;
}

export interface ProjectBuild {
  readonly builder: Builder;
  readonly model: Model;
  /** The source set that runs. */
  readonly set: string;
}

interface Kept {
  readonly model: Model;
  readonly buildFiles: string;
  /** Undefined if a source was saved while the build ran. */
  readonly sources: string | undefined;
  readonly products: string;
}

/** Two builds in one tree would spoil each other's output. */
const queues = new Map<string, Queue>();

/** The model, once the source set and all that it needs are built. No tool is started if nothing has changed. */
export function built(builder: Builder, set: string, building: Building): Promise<Model> {
  return modelOf(builder, set, building, async ({ model, sources, products }) => {
    const [now, made] = await Promise.all([stampsOf(await sourcesOf(model, set)), productsOf(model, set)]);
    return now.hash === sources && made === products;
  });
}

/** The model alone, for which an earlier build will do however the sources have changed. */
export function described(builder: Builder, set: string, building: Building): Promise<Model> {
  return modelOf(builder, set, building, async ({ model }) => {
    // After a clean, or with an emptied repository, nothing can be compiled against it.
    const needed = [...placesIn(model).map(({ module }) => module.buildFolder), ...jarsOf(model)];
    return (await mapFiles(needed, (file) => stat(file).catch(ifUnreadable))).every(Boolean);
  });
}

function modelOf(
  builder: Builder,
  set: string,
  building: Building,
  isCurrent: (kept: Kept) => Promise<boolean>,
): Promise<Model> {
  const { project, jdk, buildArgs } = builder;
  const key = hashOf([FORMAT, project, set, jdk.home, jdk.version, buildArgs, process.env.MAVEN_ARGS]);
  const file = cacheFolder('models', `${key}.json`);
  const queue = queues.get(project.root) ?? new Queue();
  queues.set(project.root, queue);
  const hasTurn = new Deferred();
  const result = queue.run(async () => {
    hasTurn.resolve();
    const reuse = async (): Promise<Model | undefined> => {
      const kept = JSON.parse(await readFile(file, 'utf8')) as Kept;
      const [{ hash }, isGood] = await Promise.all([buildFilesOf(builder, kept.model), isCurrent(kept)]);
      return hash === kept.buildFiles && isGood ? kept.model : undefined;
    };
    return (await reuse().catch(expecting(isSystemError, SyntaxError))) ?? build(builder, set, building, file);
  });
  void awaitedLater(result);
  // A cancelled build is waited for until its processes have ended, but another launch's build is not.
  return abortable(hasTurn.promise, building.signal).then(() => result);
}

async function build(builder: Builder, set: string, building: Building, file: string): Promise<Model> {
  const { project } = builder;
  const { signal, onOutput } = building;
  signal.throwIfAborted();
  const [tool, respell] = [TOOLS[project.tool], await respellerFor(project)];
  building.onBuild(`Building ${path.basename(project.module)} with ${tool.name}`);
  const started = Date.now();
  const reports = await runTask(builder, { kind: 'build', set }, { signal, onOutput });
  const model = reports.map((report) => moduleFrom(report, respell));
  if (model.length === 0)
    throw new UserError(
      `${tool.name} reported no Java module in ${project.module}. Set "projectName" to one, or set "classPaths".`,
    );
  const [buildFiles, sources, products] = await Promise.all([
    buildFilesOf(builder, model),
    sourcesOf(model, set).then(stampsOf),
    productsOf(model, set),
  ]);
  if (buildFiles.newest > started) return model;
  const stamp = sources.newest > started ? undefined : sources.hash;
  const kept: Kept = { model, buildFiles: buildFiles.hash, sources: stamp, products };
  await writeWhole(file, JSON.stringify(kept));
  pruneCache();
  return model;
}

async function buildFilesOf({ project }: Builder, model: Model): Promise<{ hash: string; newest: number }> {
  const named = [...TOOLS[project.tool].settingsOf(project), ...model.flatMap(({ buildFiles }) => buildFiles)];
  const files = await filesIn(named);
  const contents = await mapFiles(files, (file) => readFile(file, 'latin1').catch(ifUnreadable));
  return { hash: hashOf([files, contents]), newest: (await stampsOf(files)).newest };
}

/** All of `src` counts, since generators read from folders that the model does not name, such as src/main/proto. */
async function sourcesOf(model: Model, wanted: string): Promise<string[]> {
  const files = model.map(async ({ folder, buildFolder, sets }) => {
    const roots = sets
      .filter(({ name }) => wanted !== 'main' || name !== 'test')
      .flatMap((set) => [...set.sourceRoots, ...set.resourceRoots]);
    const skipped = [buildFolder, ...(wanted === 'main' ? [path.join(folder, 'src', 'test')] : [])];
    const outside = roots.filter((root) => !isInside(path.join(folder, 'src'), root));
    return (await filesIn([path.join(folder, 'src'), ...outside])).filter(
      (file) => !skipped.some((each) => file.startsWith(each + path.sep)),
    );
  });
  return (await Promise.all(files)).flat();
}

/** Changes with a clean, with another program's build, and with a new snapshot of a dependency. */
async function productsOf(model: Model, wanted: string): Promise<string> {
  const outputs = placesIn(model).flatMap(({ set }) => (['main', wanted].includes(set.name) ? set.outputs : []));
  const files = await filesIn(outputs);
  // Every build copies filtered resources again.
  return hashOf([files, (await stampsOf([...files.filter((file) => file.endsWith('.class')), ...jarsOf(model)])).hash]);
}

function jarsOf(model: Model): string[] {
  const entries = placesIn(model).flatMap(({ set }) => [...set.runtimePath, ...set.processorPath]);
  return [...new Set(entries)].filter((entry) => entry.endsWith('.jar'));
}

/** The entries that are files, and all files under those that are folders. */
async function filesIn(entries: readonly string[]): Promise<string[]> {
  const lists = await mapFiles([...new Set(entries)], async (entry) => {
    const stats = await stat(entry).catch(ifUnreadable);
    return stats?.isDirectory() ? findFiles(entry, /./) : stats ? [entry] : [];
  });
  return lists.flat();
}

async function stampsOf(files: readonly string[]): Promise<{ hash: string; newest: number }> {
  const all = await mapFiles(files, (file) => stat(file).catch(ifUnreadable));
  return {
    hash: hashOf([files, all.map((each) => each && [each.mtimeMs, each.ctimeMs, each.size])]),
    newest: all.reduce((newest, each) => Math.max(newest, Math.floor(each?.ctimeMs ?? 0)), 0),
  };
}

function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);
}
