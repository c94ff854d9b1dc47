import type { Socket } from 'node:net';
import { escapeUnprintable } from '../../java/literals';
import { Deferred, settlesWithin } from '../../util/async';
import { ifSystemError, unexpected } from '../../util/failures';
import type { Vm } from '../../vm/vm';
import { ChildPort } from './childPort';
import { offerVm } from './handover';
import { describe, type Program } from './programs';

/** An extension host can outlive its window, and then no session ever starts. */
const SESSION_MS = 30_000;
const BEATS_PER_PATIENCE = 8;
/** The child of a stand-in that was killed may still dial, and its port must not be a stranger's by then. */
const LINGER_MS = 10_000;

export interface TerminalHost {
  /** The folder that the editor has open, for a program that runs in `cwd`. */
  folderFor(cwd: string): string | undefined;
  /** Starts a session in this process. If that has not taken the JVM when this settles, the program runs without one. */
  debug(configuration: { readonly name: string; readonly request: 'attach' }, cwd: string): PromiseLike<unknown>;
  warn(text: string): void;
}

/** One JVM of the terminal, from when it has shown its secret until its stand-in ends. */
export class Arrival {
  private readonly port = new ChildPort();
  private readonly pid = new Deferred<number | undefined>();
  private readonly described = describe(this.program, this.host.folderFor(this.program.cwd));
  private beat: NodeJS.Timeout | undefined;
  private hasEnded = false;

  constructor(
    private readonly socket: Socket,
    private readonly program: Program,
    private readonly host: TerminalHost,
    private readonly patienceMs: number,
  ) {
    socket.on('close', () => this.left());
    socket.on('end', () => void this.endOrphan());
    this.port.vm.then((vm) => vm && this.handOver(vm)).catch(unexpected);
  }

  hear(word: string, [field = '']: readonly string[]): void {
    if (word === 'ready') this.offerPort().catch((error: unknown) => (this.socket.destroy(), ifSystemError(error)));
    else if (word === 'started') this.pid.resolve(Number(field) || undefined);
    else if (word === 'begun') clearInterval(this.beat);
    else if (word === 'ended') {
      this.hasEnded = true;
      this.port.close();
    } else if (word === 'undebugged')
      this.described
        .then(({ name }) => this.host.warn(`${name} runs without the debugger. ${escapeUnprintable(field)}`))
        .catch(unexpected);
  }

  private async offerPort(): Promise<void> {
    this.socket.write(`${await this.port.open()} ${this.port.proof}\n`);
    if (this.socket.destroyed) return;
    this.beat = setInterval(() => this.socket.write('\n'), this.patienceMs / BEATS_PER_PATIENCE);
  }

  private async handOver(vm: Vm): Promise<void> {
    const offer = offerVm(vm);
    const start = async (): Promise<unknown> => {
      const [{ name, attributes }, processId] = await Promise.all([this.described, this.pid.promise]);
      if (this.socket.destroyed) return undefined;
      const configuration = { ...attributes, ...offer.attributes, processId };
      return this.host.debug({ ...configuration, name, request: 'attach' }, this.program.cwd);
    };
    await settlesWithin(start().catch(unexpected), SESSION_MS);
    if (!offer.withdraw()) return;
    // A stand-in that is still there then runs the program itself.
    this.socket.destroy();
    await vm.halt(1);
  }

  private left(): void {
    clearInterval(this.beat);
    this.pid.resolve(undefined);
    setTimeout(() => this.port.close(), LINGER_MS).unref();
  }

  /** On Windows, where the stand-in has no relay to do it. */
  private async endOrphan(): Promise<void> {
    if (process.platform === 'win32' && !this.hasEnded) await (await this.port.vm)?.halt(1);
  }
}
