// The custom requests behind the console commands, the terminal and the Memory view.

export interface CommandRequests {
  /** All threads in the layout of HotSpot's `Thread.print -l`. It works on a remote JVM, and with all threads suspended. */
  threadDump: { arguments: object; body: { text: string } };
  /** The live objects of each class, most first. `change` is since the count at an earlier stop, if there was one. */
  classHistogram: { arguments: object; body: { classes: HistogramRow[] } };
  /**
   * Runs a console command, given with its colon, and shows the result in an `output` event. The object of `variable`
   * becomes its last argument.
   */
  showCommand: {
    arguments: { command: string; frameId?: number; variable?: { variablesReference: number; name: string } };
    body: undefined;
  };
  /** What a `StackFrame` does not tell. */
  frameInfo: { arguments: { frameId: number }; body: FrameInfo };
}

export interface HistogramRow {
  readonly name: string;
  readonly count: number;
  readonly change: number | undefined;
}

export interface FrameInfo {
  readonly threadName: string;
  readonly className: string;
  readonly methodName: string;
  readonly fileName: string | undefined;
  readonly line: number | undefined;
  /** The bytecode offset, or -1 in a native method. */
  readonly bci: number;
}
