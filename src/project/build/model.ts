// A build as its tool reports it.
import path from 'node:path';
import { isInside } from '../../util/files';

export interface SourceSet {
  readonly name: string;
  /** Generated ones too. */
  readonly sourceRoots: readonly string[];
  readonly resourceRoots: readonly string[];
  readonly outputs: readonly string[];
  /** Empty, like `runtimePath`, for a set that the build did not resolve. */
  readonly compilePath: readonly string[];
  /** It begins with the set's own outputs. */
  readonly runtimePath: readonly string[];
  /** Empty where javac finds annotation processors on the class path. */
  readonly processorPath: readonly string[];
  readonly compilerOptions: readonly string[];
  readonly encoding: string | undefined;
}

export interface Module {
  readonly folder: string;
  readonly buildFolder: string;
  readonly buildFiles: readonly string[];
  /** Maven's, as `group:artifact:version`. */
  readonly plugins: readonly string[];
  /** The JDK that the build compiles with, if it names one. */
  readonly javaHome: string | undefined;
  readonly sets: readonly SourceSet[];
}

/** The module that was asked for, and those that it needs. */
export type Model = readonly Module[];

export interface Place {
  readonly module: Module;
  readonly set: SourceSet;
}

/** The add-ons write a key, a tab and a value on each line. A key is repeated for each element of a list. */
export function parseReport(text: string): (key: string) => string[] {
  const lists = new Map<string, string[]>();
  for (const [, key = '', value = ''] of text.matchAll(/^(.*?)\t(.+)$/gm))
    lists.set(key, [...(lists.get(key) ?? []), value]);
  return (key) => lists.get(key) ?? [];
}

export function moduleFrom(report: string, respell: (file: string) => string): Module {
  const values = parseReport(report);
  const paths = (key: string): string[] => [...new Set(values(key).map(respell))];
  return {
    folder: paths('folder')[0] ?? '',
    buildFolder: paths('buildFolder')[0] ?? '',
    buildFiles: paths('buildFile'),
    plugins: values('plugin'),
    javaHome: values('javaHome')[0],
    sets: values('set').map((name) => ({
      name,
      sourceRoots: paths(`${name}.source`),
      resourceRoots: paths(`${name}.resource`),
      outputs: paths(`${name}.output`),
      compilePath: paths(`${name}.compile`),
      runtimePath: paths(`${name}.runtime`),
      processorPath: paths(`${name}.processor`),
      compilerOptions: values(`${name}.option`),
      encoding: values(`${name}.encoding`)[0],
    })),
  };
}

/** Build tools resolve links and capitalize drive letters. An editor takes each spelling for another file. */
export function respelled(file: string, realRoot: string, root: string, paths = path): string {
  const relative = paths.relative(realRoot, file);
  return relative.split(paths.sep)[0] === '..' || paths.isAbsolute(relative) ? file : paths.join(root, relative);
}

export function placesIn(model: Model): Place[] {
  return model.flatMap((module) => module.sets.map((set) => ({ module, set })));
}

/** Where roots are nested, the innermost has the file. */
export function placeOf(model: Model, file: string): Place | undefined {
  const depth = ({ set }: Place): number =>
    Math.max(0, ...set.sourceRoots.filter((root) => isInside(root, file)).map((root) => root.length));
  return placesIn(model)
    .filter((place) => depth(place) > 0)
    .sort((a, b) => depth(b) - depth(a))[0];
}

export function moduleAt(model: Model, folder: string): Module | undefined {
  return model.find((module) => path.relative(module.folder, folder) === '');
}

/** Those of the module in `first` lead, since another module may have a class of the same name. */
export function sourceRootsOf(model: Model, first: string): string[] {
  const own = moduleAt(model, first);
  return [...new Set(placesIn(own ? [own, ...model] : model).flatMap(({ set }) => set.sourceRoots))];
}
