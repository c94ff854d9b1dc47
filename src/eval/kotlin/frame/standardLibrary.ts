// Where the standard library keeps its top-level declarations. Looking into one of its classes loads it in the program,
// so each row tells what it may have: extensions of some types, or some names.

type Row = readonly [facade: string, extended: string, names?: RegExp];

const ARRAYS = 'Array BooleanArray CharArray ByteArray ShortArray IntArray LongArray FloatArray DoubleArray';
const NUMBERS = 'Number DoubleCompanionObject FloatCompanionObject';
const ALL = /./;

const PACKAGES: Readonly<Partial<Record<string, readonly Row[]>>> = {
  kotlin: [
    ['StandardKt', '', /^(let|also|apply|run|with|takeIf|takeUnless|repeat|synchronized|TODO)$/],
    ['TuplesKt', 'Pair Triple', /^to$/],
    ['LazyKt', 'Lazy', /^lazy/],
    ['PreconditionsKt', '', /^(require|check|error|assert)(NotNull)?$/],
    ['ResultKt', 'Result', /^runCatching$/],
    ['NumbersKt', NUMBERS],
    ['ExceptionsKt', 'Throwable'],
    ['CharCodeKt', '', /^Char$/],
    ...['UInt', 'ULong', 'UShort', 'UByte'].map((name): Row => [`${name}Kt`, '', new RegExp(`^to${name}$`)]),
    ['jdk7.AutoCloseableKt', '', /^use$/],
  ],
  'kotlin.collections': [
    ['CollectionsKt', 'Iterable Iterator Enumeration', /^(\w*[lL]ist(Of\w*)?|Iterable)$/],
    ['SetsKt', 'Set', /^\w*[sS]et(Of\w*)?$/],
    ['MapsKt', 'Map Map$Entry', /^(\w+Map|\w*[mM]apOf)$/],
    ['ArraysKt', ARRAYS],
    ['GroupingKt', 'Grouping'],
  ],
  'kotlin.ranges': [['RangesKt', 'Comparable ClosedRange OpenEndRange IntProgression LongProgression CharProgression']],
  'kotlin.sequences': [['SequencesKt', 'Sequence Iterator Enumeration', /^(\w*Sequence|sequence\w*)$/]],
  'kotlin.comparisons': [['ComparisonsKt', 'Comparator', /^(compare\w+|\w+Order|nulls\w+|m(in|ax)Of)$/]],
  'kotlin.text': [
    [
      'StringsKt',
      'CharSequence Appendable StringCompanionObject',
      /^(toString|String|buildString|charset|(concat|decode)ToString|toRegex)$/,
    ],
    ['CharsKt', 'Char', /^digitToChar$/],
    ['HexExtensionsKt', '', /hex/i],
  ],
  'kotlin.io': [
    ['ConsoleKt', '', /^print(ln)?$/],
    ['FilesKt', 'File'],
    ['TextStreamsKt', 'Reader Writer URL', /^reader$/],
    ['ByteStreamsKt', 'InputStream OutputStream', /nputStream$/],
    ['CloseableKt', '', /^use$/],
  ],
  'kotlin.jvm': [['JvmClassMappingKt', 'KClass Class']],
  'kotlin.coroutines': [['ContinuationKt', '', ALL]],
  'kotlin.math': [['MathKt', '', ALL]],
  'kotlin.time': [
    ['DurationKt', '', ALL],
    ['MeasureTimeKt', '', ALL],
    ['jdk8.DurationConversionsJDK8Kt', '', ALL],
  ],
  'kotlin.random': [
    ['RandomKt', '', ALL],
    ['PlatformRandomKt', '', ALL],
  ],
  'kotlin.streams': [['jdk8.StreamsKt', '', ALL]],
  'kotlin.system': [['TimingKt', '', ALL]],
  'kotlin.io.path': [['PathsKt', '', ALL]],
  'kotlin.jvm.optionals': [['OptionalsKt', '', ALL]],
};

/** Every file imports them. */
export const DEFAULT_PACKAGES = [
  'kotlin',
  ...['collections', 'ranges', 'sequences', 'comparisons', 'text', 'io', 'jvm'].map((name) => `kotlin.${name}`),
];

/** Undefined for a package that is not in the table. `extended` has the simple names of a receiver's classes. */
export function libraryFacades(
  packageName: string,
  name: string | undefined,
  extended: readonly string[],
): string[] | undefined {
  return PACKAGES[packageName]
    ?.filter(
      ([, types, names]) =>
        ((name === undefined ? extended.length === 0 || !types : names?.test(name) === true) && names !== undefined) ||
        types.split(' ').some((type) => extended.includes(type)),
    )
    .map(([facade]) => `${packageName}.${facade}`);
}

const CLASSES: Readonly<Record<string, string>> = {
  kotlin: `Unit Pair Triple Lazy LazyThreadSafetyMode Result Function UInt ULong UShort UByte KotlinVersion NotImplementedError
    NoWhenBranchMatchedException UninitializedPropertyAccessException`,
  'kotlin.collections': 'ArrayDeque IndexedValue Grouping',
  'kotlin.ranges':
    'IntRange LongRange CharRange IntProgression LongProgression CharProgression ClosedRange OpenEndRange',
  'kotlin.sequences': 'Sequence',
  'kotlin.text': 'Regex RegexOption MatchResult MatchGroup Charsets Typography HexFormat',
};

/** The full name of a class that every file imports. */
export function defaultClass(name: string): string | undefined {
  const [packageName] = Object.entries(CLASSES).find(([, names]) => names.split(/\s+/).includes(name)) ?? [];
  return packageName && `${packageName}.${name}`;
}
