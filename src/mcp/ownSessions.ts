import { setFunctionBreakpoints, setLineBreakpoints } from '../session/operations/breakpoints';
import { Session } from '../session/session';
import { promptContext, sessionNameOf, type Host, type Opening, type WantedBreakpoint, type Watched } from './host';
import { Journal } from './programs/journal';

class OwnSession implements Watched {
  readonly journal = new Journal();
  readonly session = new Session(this.journal, this.isReadOnly);
  private files: readonly string[] = [];

  constructor(
    readonly name: string,
    private readonly isReadOnly: boolean,
  ) {}

  async setBreakpoints(wanted: readonly WantedBreakpoint[]): Promise<void> {
    const call = { ...promptContext(this.journal), session: this.session };
    const atLines = wanted.filter((each) => 'file' in each);
    const inMethods = wanted.filter((each) => 'method' in each).map((each) => ({ ...each, name: each.method }));
    const before = this.files;
    this.files = atLines.map(({ file }) => file);
    const inFile = (file: string): typeof atLines => atLines.filter((each) => each.file === file);
    await Promise.all([
      ...[...new Set([...before, ...this.files])].map((file) => setLineBreakpoints(call, file, inFile(file))),
      setFunctionBreakpoints(call, inMethods),
    ]);
  }

  end(): Promise<void> {
    return this.session.disconnect().finally(() => this.session.trace.close());
  }
}

/** Sessions that only the tools drive. */
export function ownSessions(isReadOnly: boolean): Host {
  return {
    isReadOnly,
    folder: process.cwd(),
    open(request, config): Promise<Opening> {
      const watched = new OwnSession(sessionNameOf(config), isReadOnly);
      const context = promptContext(watched.journal);
      const begun = watched.session.begin(request, config, context);
      return Promise.resolve({ watched, begun, proceed: () => watched.session.configured(context) });
    },
  };
}
