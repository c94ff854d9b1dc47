// The `jvmDebug.*` settings. Editors other than VS Code pass them in the `settings` attribute.
import { flag, group, integer, mapOf, oneOf, option, readTable, text, texts, type Kind, type Values } from './option';

export const consoleKind = oneOf('internalConsole', 'integratedTerminal', 'externalTerminal');

export const STEP_FILTERS = {
  skipClasses: option(
    texts,
    'Classes that steps pass through: `$JDK`, `$Libraries` (classes whose source is not found), and names with `*` wildcards.',
    ['$JDK', '$Libraries'],
  ),
  skipSynthetics: option(
    flag,
    'Pass through bridges, accessors and other methods that the compiler made. Lambda bodies are never skipped.',
    true,
  ),
  skipStaticInitializers: option(flag, 'Step over static initializers.', true),
  skipConstructors: option(flag, 'Step over constructors.', false),
};
export type StepFilters = Values<typeof STEP_FILTERS>;

const RENDERER = {
  label: option(text, 'A Java expression for the one-line text. The object is `this`.'),
  children: option(text, 'A Java expression whose elements or fields become the children.'),
};
export type Renderer = Values<typeof RENDERER>;

const renderer: Kind<Renderer> = {
  schema: { ...group(RENDERER).schema, type: ['string', 'object'] },
  expected: 'an expression, or an object with "label" and "children"',
  read: (value, name) => group(RENDERER).read(typeof value === 'string' ? { label: value } : value, name),
};

export const SETTINGS = {
  javaHome: option(text, 'The JDK that compiles and runs programs, unless a configuration has `javaExec`.'),
  console: option(
    consoleKind,
    'Where programs run in VS Code, unless a configuration has `console`.',
    'integratedTerminal',
  ),
  codeLens: option(flag, 'Show Run | Debug above `main` methods.', true),
  testing: option(
    oneOf('auto', 'on', 'off'),
    "Show tests in VS Code's Testing view. `auto` does so unless another Java test extension is enabled.",
    'auto',
  ),
  suspend: option(
    oneOf('thread', 'all'),
    'What a stop suspends, unless its breakpoint has a mode of its own.',
    'thread',
  ),
  stepFilters: option(
    group(STEP_FILTERS),
    'The code that steps pass through, unless a configuration has `stepFilters`.',
    readTable(STEP_FILTERS, {}),
  ),
  hotCodeReplace: option(
    oneOf('auto', 'manual', 'never'),
    'When changed code goes into the running JVM: on save, on the toolbar button, or never.',
    'auto',
  ),
  instrument: option(
    oneOf('auto', 'never'),
    "Whether classes may be rewritten, to make conditions and logpoints fast, to record async stack traces or the program's past, and to take edits that add members. With `never`, only the compiler's own bytes go into the JVM.",
    'auto',
  ),
  recordingSize: option(
    integer(1, 4096),
    "Megabytes that `record` keeps of the program's past, in its heap. It takes no more than an eighth of that.",
    32,
  ),
  evaluationTimeout: option(
    integer(1, 3_600_000),
    'Milliseconds after which a watch, hover, condition or `toString()` is given up.',
    5000,
  ),
  linkTimeout: option(
    integer(0, 86_400_000),
    'Milliseconds of silence after which the connection to an attached JVM counts as lost. 0 waits for ever.',
    30_000,
  ),
  renderers: option(
    mapOf(renderer),
    'How objects are shown, by qualified class or interface name: an expression for the label, or `{ "label": …, "children": … }`.',
    {},
  ),
  showHex: option(flag, 'Show integers in hexadecimal.', false),
  showQualifiedNames: option(flag, 'Show class names with their package.', false),
  showStatics: option(flag, "Show static fields among an object's fields.", false),
  showLogicalViews: option(flag, 'Show collections and maps by their elements, not their fields.', true),
};
export type Settings = Values<typeof SETTINGS>;

export function readSettings(given: unknown): Settings {
  return readTable(SETTINGS, given, 'jvmDebug.');
}
