// What JVM Debug adds to DAP. These tables give the types, the checks and the reference in docs/protocol.md.
import { FRAME, SOURCE, THREAD, VARIABLE, type Fields, type TypeOf } from './shapes';

export interface Described {
  readonly description: string;
  readonly arguments?: Fields;
  readonly body?: Fields;
}

const OBSOLETE_FRAMES = { 'obsoleteFrames!': [{ ...THREAD, ...FRAME, restartableFrameId: 'integer' }] } as const;
const VALUE_AS_DOCUMENT = {
  arguments: { variable: VARIABLE, expression: 'string', frameId: 'integer' },
  body: { 'text!': 'string', 'language!': 'string', cut: 'string' },
} as const;

export const CUSTOM_REQUESTS = {
  redefineClasses: {
    description:
      'Hot code replace. `obsoleteFrames` has the deepest frame of each stopped thread that still runs replaced code, and the deepest such frame that `restartFrame` takes.',
    body: { 'changedClasses!': ['string'], ...OBSOLETE_FRAMES },
  },
  obsoleteFrames: { description: 'Gives those frames as they are now.', body: OBSOLETE_FRAMES },
  forceReturn: {
    description: 'Returns from the top frame. A void method needs no expression.',
    arguments: { ...THREAD, expression: 'string' },
  },
  throwException: { description: 'Throws in the top frame.', arguments: { ...THREAD, 'expression!': 'string' } },
  lastWrite: {
    description:
      'Go to Last Write, for a `variable` or else an `expression`. A `stopped` event follows, in the past and maybe on another thread.',
    arguments: { variable: VARIABLE, expression: 'string', frameId: 'integer' },
  },
  returnToPresent: { description: 'Leaves the past. A `stopped` event follows, unless this is the present already.' },
  interruptThread: { description: 'Interrupts a thread.', arguments: THREAD },
  pauseAll: {
    description: 'Suspends every thread, and reports the stop for that one.',
    arguments: { threadId: 'integer' },
  },
  pauseOthers: { description: 'Suspends all threads but one.', arguments: THREAD },
  continueAll: { description: 'Resumes every thread.' },
  continueOthers: { description: 'Resumes all threads but one.', arguments: THREAD },
  freeCarriers: {
    description: 'Resumes the virtual threads that have stopped at an event, but for that one.',
    arguments: { threadId: 'integer' },
  },
  releaseToolThreads: {
    description: "While all threads are suspended, resumes the JVM's own threads that serve `jcmd`.",
  },
  updateSettings: {
    description: 'Changes the settings that it names, without the prefix `jvmDebug.`.',
    arguments: { settings: {} },
  },
  writeInput: {
    description: 'Writes to the stdin of a program in the `internalConsole`. Without `text`, closes it.',
    arguments: { text: 'string' },
  },
  threadDump: {
    description: 'Gives all threads in the layout of `Thread.print -l`, also for a remote JVM or a suspended one.',
    body: { 'text!': 'string' },
  },
  classHistogram: {
    description:
      'Counts the live objects of each class, most first. `bytes` is their own size, where the JVM tells it. `change` is since the count at an earlier stop.',
    body: { 'classes!': [{ 'name!': 'string', 'count!': 'integer', bytes: 'integer', change: 'integer' }] },
  },
  finishProfile: { description: 'Ends the sampling of `:profile` before its time. The profile is still written.' },
  showCommand: {
    description:
      'Runs a command, given with its colon, and shows the result in an `output` event. The object of `variable` becomes its last argument.',
    arguments: { 'command!': 'string', frameId: 'integer', variable: VARIABLE },
  },
  viewValue: {
    description:
      'Gives the whole of a `variable`, or else of an `expression`: a text as it is, bytes as text or a hex dump, and anything else as JSON. `language` is `json`, `xml`, `sql` or `plaintext`. `cut` says what a limit has left out, or that the past of some part is not known.',
    ...VALUE_AS_DOCUMENT,
  },
  valueAsJson: { description: 'The same, but always as JSON.', ...VALUE_AS_DOCUMENT },
  frameInfo: {
    description:
      'Tells what a `StackFrame` does not. `bci` is the bytecode offset, or -1 in a native method and in a frame that is not on the stack.',
    arguments: FRAME,
    body: {
      'threadName!': 'string',
      'className!': 'string',
      'methodName!': 'string',
      fileName: 'string',
      line: 'integer',
      'bci!': 'integer',
    },
  },
  downloadSources: {
    description: "Fetches the `-sources.jar` of a library's source, or without `source` all that the class path lacks.",
    arguments: { source: SOURCE },
    body: { 'downloaded!': ['string'], 'unavailable!': ['string'] },
  },
} as const satisfies Record<string, Described>;

export const CUSTOM_EVENTS = {
  compileErrors: {
    description: 'The compilation for a launch or a hot code replace has failed.',
    body: { 'errors!': [{ 'file!': 'string', 'line!': 'integer', 'column!': 'integer', 'message!': 'string' }] },
  },
  testResult: {
    description:
      'A test, or one invocation of it, has finished. `status` is `passed`, `failed` or `skipped`. `test` is the value of that attribute which runs it again. A failure of a whole class has an empty `methodName`.',
    body: {
      'name!': 'string',
      'className!': 'string',
      'methodName!': 'string',
      'status!': 'string',
      message: 'string',
      expected: 'string',
      actual: 'string',
      'durationMs!': 'integer',
      'test!': 'string',
      stackTrace: 'string',
      output: 'string',
    },
  },
  past: {
    description: 'The `stopped` events that follow are in the past, or in the present again.',
    body: { 'isPast!': 'boolean' },
  },
  carriersHeld: {
    description: 'No virtual thread can run, since these stopped ones hold all the carrier threads.',
    body: { 'threadIds!': ['integer'], 'message!': 'string' },
  },
  profile: {
    description:
      '`:profile` has begun to sample, or has ended. `file` is the profile, if one was written, and `classPath` that of its JVM.',
    body: { 'isRunning!': 'boolean', file: 'string', classPath: ['string'] },
  },
  snapshot: {
    description:
      'Follows the `stopped` event of each snapshot. `message` names its deadlocks, and says why it is read-only and what to do about that.',
    body: { 'deadlockedThreadIds!': ['integer'], 'message!': 'string' },
  },
  crashed: {
    description:
      'A JVM on this machine has crashed, and `logFile` is its hs_err log. It comes before `exited` and `terminated`.',
    body: { 'processId!': 'integer', 'summary!': 'string', 'logFile!': 'string' },
  },
} as const satisfies Record<string, Described>;

type Messages = typeof CUSTOM_REQUESTS & typeof CUSTOM_EVENTS;
export type CustomRequest = keyof typeof CUSTOM_REQUESTS;
export type ArgumentsOf<Name extends CustomRequest> = Messages[Name] extends { arguments: infer S }
  ? TypeOf<S>
  : object;
export type BodyOf<Name extends keyof Messages> = Messages[Name] extends { body: infer S } ? TypeOf<S> : void;

/** In `initialize`: the client opens `jvm-source:` paths itself, so they come without a `sourceReference`. */
export interface SourceTraits {
  supportsSourceUris?: boolean;
}
