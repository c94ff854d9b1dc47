// The custom requests behind the console commands, the terminal and the Memory view.

export interface CommandRequests {
  /** All threads in the layout of HotSpot's `Thread.print -l`. It works on a remote JVM, and with all threads suspended. */
  threadDump: { arguments: object; body: { text: string } };
}
