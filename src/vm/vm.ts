import path from 'node:path';
import type { Duplex } from 'node:stream';
import { ModuleReference, VirtualMachine } from '../jdwp/commands/virtualMachine';
import { orMissing } from '../jdwp/errors';
import type { EventSet } from '../jdwp/events';
import { lazy, settlesWithin } from '../util/async';
import { ignore } from '../util/errors';
import { Agent } from './agent';
import { EventRequests } from './events/eventRequests';
import { ExitGuard } from './calls/exitGuard';
import { FrameIdGuess } from './threads/frameIdGuess';
import { Heap } from './heap/heap';
import { Pins } from './heap/pins';
import { SpareThread } from './calls/spareThread';
import { Strings } from './heap/strings';
import { Suspensions } from './threads/suspensions';
import { Threads } from './threads/threads';
import type { TypeMirror } from './types/typeMirror';
import { Types } from './types/types';

const FAREWELL_MS = 2000;

/** A connected JVM: the way to all of its mirrors. */
export class Vm {
  readonly types: Types;
  readonly heap: Heap;
  readonly strings: Strings;
  readonly pins: Pins;
  readonly threads: Threads;
  readonly requests: EventRequests;
  readonly frameIds: FrameIdGuess;
  readonly suspensions = new Suspensions(this);
  readonly exitGuard = new ExitGuard(this);
  readonly spare = new SpareThread(this);
  /** Resolves, with the reason, when the connection has ended. */
  readonly closed: Promise<Error>;

  private constructor(readonly agent: Agent) {
    this.types = new Types(agent);
    this.heap = new Heap(agent, this.types);
    this.strings = new Strings(agent, this.types, this.heap);
    this.pins = new Pins(agent, (task) => this.suspensions.whileAllStill(task));
    this.threads = new Threads(agent, this.types);
    this.frameIds = new FrameIdGuess(agent.version.vmName);
    this.requests = new EventRequests(agent);
    this.closed = agent.connection.closed;
  }

  static async connect(stream: Duplex, signal?: AbortSignal): Promise<Vm> {
    return new Vm(await Agent.connect(stream, signal));
  }

  readonly classPath = lazy(() => this.agent.send(VirtualMachine.ClassPaths, undefined).catch(orMissing(undefined)));

  async classPathEntries(): Promise<string[]> {
    const paths = await this.classPath();
    return paths?.classPaths.filter(Boolean).map((entry) => path.resolve(paths.baseDir, entry)) ?? [];
  }

  async moduleNames(): Promise<string[]> {
    const modules = this.agent.version.level >= 9 ? await this.agent.send(VirtualMachine.AllModules, undefined) : [];
    return (await Promise.all(modules.map((id) => this.agent.send(ModuleReference.Name, id)))).filter(Boolean);
  }

  onEvents(listener: (events: EventSet) => void): void {
    this.agent.connection.onEvents(listener);
  }

  /** The VM replaces all of the classes or none. It drops their breakpoints without a word. */
  async redefine(classes: readonly { type: TypeMirror; classFile: Buffer }[]): Promise<void> {
    await this.agent.send(
      VirtualMachine.RedefineClasses,
      classes.map(({ type, classFile }) => ({ type: type.id, classFile })),
    );
    for (const { type } of classes) type.forgetCode();
  }

  /** Leaves the JVM running: the agent drops every request, suspension and pin. */
  async detach(): Promise<void> {
    const leave = async (): Promise<void> => {
      // The agent resumes all threads before it drops its queue of events, and one that it takes in between suspends its
      // thread for good. The second command gives an event that it has already taken the time to get out.
      await this.agent.send(VirtualMachine.HoldEvents, undefined).catch(ignore);
      await this.agent.send(VirtualMachine.AllThreads, undefined).catch(ignore);
      await this.agent.send(VirtualMachine.Dispose, undefined);
    };
    await settlesWithin(leave(), FAREWELL_MS);
    this.agent.connection.close();
  }

  /** Ends the JVM at once, without shutdown hooks. */
  async halt(exitCode: number): Promise<void> {
    this.agent.send(VirtualMachine.Exit, exitCode).catch(ignore);
    await settlesWithin(this.closed, FAREWELL_MS);
    this.agent.connection.close();
  }
}
