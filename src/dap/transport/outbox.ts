import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { framesIn } from '../../diagnostics/frameText';
import type { Session } from '../../session/session';
import { Queue, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { Dialect } from '../protocol/dialect';

type Output = Dap.OutputEvent['body'];

const MAY_HOLD_FRAME = /:\d+\)/;
/** A link costs an event of its own, which a program that floods its log with traces must not pay for. */
const LINKS_PER_SECOND = 500;
const LINK_PATIENCE_MS = 2000;
const MAX_WAITING = 100;

/** Sends the adapter's messages in order, giving each line of output that is a stack frame its place in the source. */
export class Outbox {
  private readonly queue = new Queue();
  private waiting = 0;
  private allowance = { until: 0, links: 0 };

  constructor(
    private readonly session: Pick<Session, 'run'>,
    private readonly dialect: Dialect,
    private readonly send: (name: string, body?: object) => void,
  ) {}

  event(name: string, body?: object): void {
    if (name === 'output') this.output(body as Output);
    else this.inTurn(() => this.send(name, body));
  }

  /** Runs `action` at once, unless earlier output is still waiting for its links. */
  inTurn(action: () => void): void {
    if (this.waiting === 0) action();
    else this.enqueue(() => Promise.resolve(action()));
  }

  /** If many messages wait for links, the promise tells when they are out. */
  room(): Promise<void> | undefined {
    return this.waiting > MAX_WAITING ? this.queue.run(() => Promise.resolve()) : undefined;
  }

  private output(body: Output): void {
    const isPlain = body.category !== 'important' && !body.source && !body.variablesReference;
    if (isPlain && MAY_HOLD_FRAME.test(body.output) && this.linksLeft() > 0) this.sendLinked(body);
    else this.inTurn(() => this.send('output', body));
  }

  private sendLinked(body: Output): void {
    const linking = Promise.all(body.output.split(/(?<=\n)/).map((output) => this.linked({ ...body, output })));
    const isInTime = settlesWithin(linking, LINK_PATIENCE_MS);
    this.enqueue(async () => {
      for (const part of (await isInTime) ? joinPlain(await linking) : [body]) this.send('output', part);
    });
  }

  private async linked(line: Output): Promise<Output> {
    const { run } = this.session;
    const [frame] = this.linksLeft() > 0 ? framesIn(line.output) : [];
    if (!run || !frame?.line) return line;
    const { className, fileName = '' } = frame;
    this.allowance.links--;
    // All other messages wait meanwhile. A library's source is left out, since it cannot be had once the JVM has gone.
    const found = await run
      .anySources()
      .then((sources) => sources.find(className, fileName, 'glance'))
      .catch(expecting(UserError));
    return found ? { ...line, ...this.dialect.place({ path: found, line: frame.line }) } : line;
  }

  private linksLeft(): number {
    const now = Date.now();
    if (now >= this.allowance.until) this.allowance = { until: now + 1000, links: LINKS_PER_SECOND };
    return this.allowance.links;
  }

  private enqueue(task: () => Promise<void>): void {
    this.waiting++;
    void this.queue.run(() => task().finally(() => this.waiting--));
  }
}

function joinPlain(lines: readonly Output[]): Output[] {
  const parts: Output[] = [];
  for (const line of lines) {
    const last = parts.at(-1);
    if (last && !last.source && !line.source) last.output += line.output;
    else parts.push(line);
  }
  return parts;
}
