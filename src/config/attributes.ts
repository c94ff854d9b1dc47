// The attributes of launch.json. The manifest's schema and docs/configuration.md are generated from these tables.
import {
  flag,
  group,
  integer,
  mapOf,
  oneOf,
  option,
  readTable,
  text,
  textOrTexts,
  texts,
  type Kind,
  type Values,
} from './option';
import { consoleKind, readSettings, SETTINGS, STEP_FILTERS } from './settings';
import { splitWords } from './words';

const envValue: Kind<string | null> = {
  schema: { type: ['string', 'number', 'boolean', 'null'] },
  expected: 'a string, or null to remove the variable',
  read: (value) =>
    value === null ? null : ['string', 'number', 'boolean'].includes(typeof value) ? `${value as string}` : undefined,
};

const words = textOrTexts(splitWords);
const programArguments: Kind<readonly string[]> = {
  schema: { type: ['string', 'array'], items: { type: ['string', 'number'] } },
  expected: words.expected,
  read(value, name) {
    const asText = (item: unknown): unknown => (typeof item === 'number' ? `${item}` : item);
    return words.read(Array.isArray(value) ? value.map(asText) : value, name);
  },
};

const flagOrPath: Kind<boolean | string> = {
  schema: { type: ['boolean', 'string'] },
  expected: 'true, false or the path of a file',
  read: (value, name) => flag.read(value, name) ?? text.read(value, name),
};

const ASYNC_STACKS = "Record the stacks that schedule work, and show them below a thread's own frames.";

const COMMON = {
  cwd: option(
    text,
    'The working directory. Relative paths start here, and sources are looked for here. In VS Code, the workspace folder by default.',
  ),
  projectRoot: option(
    text,
    "Where the project is, when that is not `cwd`. By default the build above the source file, else `cwd`, else the editor's folder.",
  ),
  editorFolder: option(
    text,
    "The folder that the editor has open. VS Code fills it in. Elsewhere it is the adapter's working directory, if that has a build file.",
  ),
  buildTool: option(
    oneOf('maven', 'gradle', 'none'),
    'The build to use, for a folder that could be several. With `none`, its sources are compiled as those of a plain folder.',
  ),
  sourcePaths: option(texts, 'More folders to look for sources in.', []),
  projectName: option(
    text,
    'The project or module, when there are several: a subfolder of the project, a Maven artifactId, or the name of a Gradle project.',
  ),
  buildArgs: option(
    textOrTexts(splitWords),
    'Options for every run of Maven or Gradle, such as `-Pdev` or `--offline`.',
    [],
  ),
  record: option(
    flag,
    "Records the workspace's code, for Step Back, Reverse Continue and Go to Last Write. After an attach, the JVM must be on this machine.",
    false,
  ),
  stepFilters: option(group(STEP_FILTERS), 'The code that steps pass through.'),
  trace: option(
    flagOrPath,
    'Logs all DAP and JDWP traffic for a bug report: to this file, or with `true` to a new one that the console names. The values of `env` and `envFile` are left out.',
    false,
  ),
  settings: option(
    group(SETTINGS),
    'Values for the `jvmDebug.*` settings, without that prefix, for this configuration alone.',
  ),
};

export const LAUNCH = {
  mainClass: option(
    text,
    'What to run: a class, `module/class` or a source file. By default, the only `main` under `cwd`.',
  ),
  jar: option(text, 'An executable jar to run.'),
  goal: option(
    textOrTexts(splitWords),
    'Launch through Maven or Gradle, and debug the JVM that it starts: `spring-boot:run`, `quarkus:dev`, `bootRun`, `quarkusDev`, `run` or `test`, with any options.',
    [],
  ),
  test: option(
    textOrTexts(),
    'The tests to run, one or several: `com.example.CartTest`, `com.example.CartTest#adds`, `com.example.CartTest#adds[2]` for the second invocation, `com.example.*`, or the path of a Kotlin file. With `goal`, the build runs them.',
    [],
  ),
  profiles: option(
    textOrTexts((names) => names.split(/[\s,]+/).filter(Boolean)),
    "The Spring or Quarkus profiles to activate. Maven's profiles go in `buildArgs`.",
    [],
  ),
  args: option(programArguments, "The program's arguments.", []),
  stdin: option(text, 'A file that the program reads as its standard input.'),
  vmArgs: option(textOrTexts(splitWords), 'Options for the JVM, such as `-Xmx1g` or `@file`.', []),
  classPaths: option(
    texts,
    'The class path. `$Auto`, the default, and `$Runtime` stand for what Maven or Gradle gives, or else for the compiled sources and the jars in `lib/`. `$Test` adds the test scope. `!path` leaves a path out.',
    [],
  ),
  modulePaths: option(texts, 'The module path, written like `classPaths`.', []),
  javaExec: option(
    text,
    'The `java` executable. By default: `jvmDebug.javaHome`, JAVA_HOME, PATH, then the usual install folders.',
  ),
  env: option(mapOf(envValue), 'Environment variables. They win over `envFile`, and null removes one.', {}),
  envFile: option(
    textOrTexts(),
    'One or several .env files. Later files win, and one that is missing is left out with a note.',
    [],
  ),
  encoding: option(
    text,
    "The program's `file.encoding`. It is also the encoding of its output, and of sources and .env files that are not Unicode.",
    'UTF-8',
  ),
  console: option(
    consoleKind,
    'Where the program runs. It can read the keyboard only in a terminal. By default `jvmDebug.console` in VS Code, and `internalConsole` elsewhere.',
  ),
  stopOnEntry: option(flag, 'Stop at the start of `main`.', false),
  stopOnTestFailure: option(flag, 'Stop where a test fails, at the assertion or the throw.', false),
  shortenCommandLine: option(
    oneOf('auto', 'none', 'argfile', 'jarmanifest'),
    'How a long class path is passed. `auto` shortens it only when the system needs that.',
    'auto',
  ),
  asyncStacks: option(flag, `${ASYNC_STACKS} It is off while \`jvmDebug.instrument\` is \`never\`.`, true),
  noDebug: option(flag, 'Run without debugging.', false),
  ...COMMON,
};

export const ATTACH = {
  hostName: option(text, "The JVM's host. With `listen`, the address to listen on, or `*` for all.", 'localhost'),
  port: option(integer(0, 65535), "The port of the JVM's debug agent."),
  processId: option(
    integer(1, 2 ** 31 - 1),
    'A local JVM, in place of `port`. In VS Code, `${command:pickJvm}` offers a list.',
  ),
  coreFile: option(text, 'A core dump to open read-only, in place of `port`.'),
  javaExec: option(
    text,
    'With `coreFile`, the `java` executable that the core came from. By default, the one that it names.',
  ),
  tunnel: option(
    texts,
    'A command whose stdin and stdout carry the connection, in place of `port`. It runs with no shell.',
  ),
  listen: option(flag, 'Wait on `port` for a JVM that is started with `server=n`.', false),
  allow: option(textOrTexts(), 'With `listen`, the addresses and CIDR ranges that may connect, joined by `+`.'),
  reconnect: option(flag, 'When the JVM goes away, wait for it to come back, and set the breakpoints again.', false),
  timeout: option(
    integer(0, 2 ** 31 - 1),
    'Milliseconds to keep trying for. By default 30000, and no limit with `listen`.',
  ),
  asyncStacks: option(
    flag,
    `${ASYNC_STACKS} It rewrites some classes of the JDK and of libraries until you disconnect.`,
    false,
  ),
  ...COMMON,
};

export type LaunchConfig = Values<typeof LAUNCH>;
export type AttachConfig = Values<typeof ATTACH>;
export type CommonConfig = Values<typeof COMMON>;

export function readLaunch(given: unknown): LaunchConfig {
  return readTable(LAUNCH, given);
}

export function readAttach(given: unknown): AttachConfig {
  return readTable(ATTACH, given);
}

export function settingsOf(config: CommonConfig): NonNullable<CommonConfig['settings']> {
  return config.settings ?? readSettings({});
}

/** Whether the adapter reads the program's output itself. */
export function isCaptured(config: LaunchConfig): boolean {
  return (config.console ?? 'internalConsole') === 'internalConsole';
}
