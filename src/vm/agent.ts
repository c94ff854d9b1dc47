import type { Duplex } from 'node:stream';
import { hasTrait, type ReleaseTrait } from '../java/releases';
import { CAPABILITIES, capabilitiesFrom, type Capability } from '../jdwp/capabilities';
import type { Command } from '../jdwp/command';
import { VirtualMachine } from '../jdwp/commands/virtualMachine';
import { Connection } from '../jdwp/connection';
import { orMissing } from '../jdwp/errors';
import { abortable, awaitedLater } from '../util/async';
import { UserError } from '../util/errors';

const FAR_MS = 8;

/** `what` is such as "call methods". */
export function refusedAsReadOnly(what: string): UserError {
  return new UserError(`A read-only session does not ${what}. Read variables and fields instead.`, 'readOnly');
}

export interface VmVersion {
  readonly vmName: string;
  readonly vmVersion: string;
  /** The Java release that the protocol matches: JDWP 1.8 gives 8, and 17.0 gives 17. */
  readonly level: number;
}

/** The debug agent at the other end of a connection, and what it can do. */
export class Agent {
  /** The user has asked that nothing be changed: no code is called, and expressions only read. */
  isReadOnly = false;

  private constructor(
    readonly connection: Connection,
    readonly version: VmVersion,
    private readonly capabilities: ReadonlySet<Capability>,
  ) {}

  static async connect(stream: Duplex, signal?: AbortSignal): Promise<Agent> {
    const connection = new Connection(stream);
    try {
      // These follow the handshake without waiting for its answer, which saves a round trip.
      const facts = awaitedLater(
        Promise.all([
          connection.readIdSizes(),
          connection.send(VirtualMachine.Version, undefined),
          connection.send(VirtualMachine.CapabilitiesNew, undefined).catch(orMissing(undefined)),
        ]),
      );
      await abortable(connection.handshaken, signal);
      const [, { vmName, vmVersion, jdwpMajor, jdwpMinor }, flags] = await abortable(facts, signal);
      const known =
        flags ??
        (await abortable(connection.send(VirtualMachine.Capabilities, undefined).catch(orMissing([])), signal));
      return new Agent(
        connection,
        { vmName, vmVersion, level: jdwpMajor === 1 ? jdwpMinor : jdwpMajor },
        capabilitiesFrom(known),
      );
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  get roundTripMs(): number {
    return this.connection.roundTripMs;
  }

  /** Whether round trips cost more than the commands in them, so that it pays to ask for what may not be needed. */
  get isFar(): boolean {
    return this.roundTripMs > FAR_MS;
  }

  /** For how long something that was read ahead, and that running threads can change, counts as current. */
  get freshForMs(): number {
    return Math.min(1000, 30 + 20 * this.roundTripMs);
  }

  /** A time limit for work that takes `ms` in the JVM, and about so many round trips. */
  allowing(ms: number, roundTrips: number): number {
    return ms + (Number.isFinite(this.roundTripMs) ? roundTrips * this.roundTripMs : 0);
  }

  has(trait: ReleaseTrait): boolean {
    return hasTrait(this.version.level, trait);
  }

  can(capability: Capability): boolean {
    return this.capabilities.has(capability);
  }

  require(capability: Capability): void {
    if (!this.can(capability)) throw this.lacks(capability);
  }

  send<Request, Reply>(command: Command<Request, Reply>, request: Request): Promise<Reply> {
    if (command.needs && !this.can(command.needs)) return Promise.reject(this.lacks(command.needs));
    return this.connection.send(command, request);
  }

  private lacks(capability: Capability): UserError {
    return new UserError(`This JVM (${this.version.vmName}) cannot ${CAPABILITIES[capability]}.`);
  }
}
