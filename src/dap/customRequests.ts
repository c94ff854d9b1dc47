// What JVM Debug adds to DAP. docs/protocol.md describes each for the authors of other clients.

export interface CustomRequests {
  /** Replaces the `jvmDebug.*` settings, given without that prefix. */
  updateSettings: { arguments: { settings: object }; body: undefined };
  /** Writes to the stdin of a program in the `internalConsole`. Without `text`, ends its input. */
  writeInput: { arguments: { text?: string }; body: undefined };
  pauseAll: { arguments: { threadId?: number }; body: undefined };
  pauseOthers: { arguments: { threadId: number }; body: undefined };
  continueAll: { arguments: object; body: undefined };
  continueOthers: { arguments: { threadId: number }; body: undefined };
  interruptThread: { arguments: { threadId: number }; body: undefined };
  /** `expression` may be left out for a void method. */
  forceReturn: { arguments: { threadId: number; expression?: string }; body: undefined };
  throwException: { arguments: { threadId: number; expression: string }; body: undefined };
  redefineClasses: { arguments: object; body: RedefineResult };
}

export interface RedefineResult {
  readonly changedClasses: string[];
  /** The deepest frame of each stopped thread that still runs replaced code. */
  readonly obsoleteFrames: { threadId: number; frameId: number }[];
}

/** The event `compileErrors`. */
export interface CompileErrors {
  readonly errors: readonly { file: string; line: number; column: number; message: string }[];
}

/** How the error of a `redefineClasses` starts when only a restart can apply the change. */
export const RESTART_NEEDED = 'Hot code replace failed:';
