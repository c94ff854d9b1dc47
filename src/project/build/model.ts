// A build as its tool reports it.
import path from 'node:path';
import { isInside } from '../../util/files';

/** Patterns as Ant has them, for paths below a root. Without `includes`, all files are included. */
export interface FileFilter {
  readonly includes: readonly string[];
  readonly excludes: readonly string[];
}

export interface ResourceCopy extends FileFilter {
  readonly from: string;
  readonly to: string;
  /** The forms of the placeholders that the build fills in, such as `${*}` and `@`. */
  readonly marks: readonly string[];
  /** Why copying is not enough, if it is not. */
  readonly beyond: string | undefined;
}

/** What the build gives a JVM that it starts. */
export interface JvmSettings {
  readonly vmArgs: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/** Surefire, Failsafe, or a `Test` task. */
export interface TestTask extends JvmSettings {
  readonly set: string;
  /** What makes the build run it. */
  readonly goal: string;
  /** The classes that it is for, if not for all. */
  readonly includes: readonly string[];
  readonly cwd: string | undefined;
  readonly javaHome: string | undefined;
  /** What it adds to the set's runtime path, such as JUnit's launcher. */
  readonly classPath: readonly string[];
  readonly usesModules: boolean;
  readonly includeTags: readonly string[];
  readonly excludeTags: readonly string[];
  /** Why only the build can run its tests, if that is so. */
  readonly beyond: string | undefined;
}

/** How to build around what has nothing to do with the program. */
export interface Detours {
  /** Maven's executions that failed as checks do. */
  readonly checks: readonly string[];
  /** The folders of the modules to build, in place of all that the aggregator lists. */
  readonly reactor?: readonly string[];
}

/** How the build runs Kotlin's compiler for a source set. */
export interface KotlinTask {
  /** The jars of the compiler itself. */
  readonly compiler: readonly string[];
  /** Its command line, without the sources. */
  readonly arguments: readonly string[];
  /** The classes whose internal names the set may use. */
  readonly friends: readonly string[];
  readonly classes: string;
  /** Why that compiler alone cannot do what the build does, if it cannot. */
  readonly beyond: string | undefined;
}

export interface SourceSet extends FileFilter {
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
  /** Where javac writes. Undefined for a set that the build did not compile. */
  readonly classes: string | undefined;
  /** Where annotation processors write sources, and the other files that they wrote. */
  readonly generated: string | undefined;
  readonly processed: readonly string[];
  readonly copies: readonly ResourceCopy[];
  /** Why javac alone cannot do what the build does, if it cannot. */
  readonly beyond: string | undefined;
  readonly kotlin?: KotlinTask;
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
  /** The goals or tasks that ran besides compiling and copying, and the files and folders that they are known to read. */
  readonly generators: readonly string[];
  readonly inputs: readonly string[];
  /** Jars of this build, each followed by the folders that have its content. */
  readonly archives: readonly (readonly string[])[];
  readonly run: JvmSettings;
  readonly tests: readonly TestTask[];
  readonly detours?: Detours;
}

/** The module that was asked for, and those that it needs. */
export type Model = readonly Module[];

export interface Place {
  readonly module: Module;
  readonly set: SourceSet;
}

/**
 * The add-ons write a key, a tab and a value on each line. A key is repeated for each element of a list.
 * In a value, the characters 0 and 1 stand for a line feed and a carriage return.
 */
export function parseReport(text: string): (key: string) => string[] {
  const lists = new Map<string, string[]>();
  for (const [, key = '', value = ''] of text.matchAll(/^(.*?)\t(.+)$/gm))
    (lists.get(key) ?? lists.set(key, []).get(key))?.push(value.replaceAll('\0', '\n').replaceAll('\x01', '\r'));
  return (key) => lists.get(key) ?? [];
}

export function moduleFrom(report: string, respell: (file: string) => string): Module {
  const values = parseReport(report);
  const paths = (key: string): string[] => [...new Set(values(key).map(respell))];
  const filterOf = (key: string): FileFilter => ({
    includes: values(`${key}.include`),
    excludes: values(`${key}.exclude`),
  });
  const settingsOf = (key: string): JvmSettings => ({
    vmArgs: values(`${key}.vmArg`),
    env: Object.fromEntries(values(`${key}.env`).map((pair) => pair.split(/=(.*)/s, 2) as [string, string])),
  });
  const kotlinOf = (key: string): KotlinTask | undefined => {
    const [classes] = paths(`${key}.classes`);
    if (classes === undefined) return undefined;
    return {
      compiler: values(`${key}.compiler`),
      arguments: values(`${key}.argument`).filter((each) => !/\.(kts?|java)$/.test(each) || each.startsWith('-')),
      friends: paths(`${key}.friend`),
      classes,
      beyond: values(`${key}.beyond`)[0],
    };
  };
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
      classes: paths(`${name}.classes`)[0],
      generated: paths(`${name}.generated`)[0],
      processed: paths(`${name}.processed`),
      beyond: values(`${name}.beyond`)[0],
      kotlin: kotlinOf(`${name}.kotlin`),
      ...filterOf(name),
      copies: values(`${name}.copy`).map((key) => ({
        from: paths(`${key}.from`)[0] ?? '',
        to: paths(`${key}.to`)[0] ?? '',
        marks: values(`${key}.mark`),
        beyond: values(`${key}.beyond`)[0],
        ...filterOf(key),
      })),
    })),
    generators: [...new Set(values('generator'))],
    inputs: paths('input'),
    archives: [...new Set(values('archive'))].map((line) => line.split('\t').map(respell)),
    run: settingsOf('run'),
    tests: values('tests').map((key) => ({
      set: values(`${key}.set`)[0] ?? 'test',
      goal: values(`${key}.goal`)[0] ?? 'test',
      includes: values(`${key}.include`),
      cwd: paths(`${key}.cwd`)[0],
      javaHome: values(`${key}.javaHome`)[0],
      classPath: paths(`${key}.classPath`),
      usesModules: values(`${key}.usesModules`)[0] === 'true',
      includeTags: values(`${key}.includeTag`),
      excludeTags: values(`${key}.excludeTag`),
      beyond: values(`${key}.beyond`)[0],
      ...settingsOf(key),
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
