// What a client needs of the adapter to offer the JDK's troubleshooting tools.

/** The event `crashed`, which comes before `exited`. */
export interface Crashed {
  readonly processId: number;
  /** What happened and where, as plain text. */
  readonly summary: string;
  /** The hs_err log. */
  readonly logFile: string;
}
