import path from 'node:path';
import type { Duplex } from 'node:stream';
import { ModuleReference, VirtualMachine } from '../jdwp/commands/virtualMachine';
import { ifVmGone, orMissing, type ConnectionClosed } from '../jdwp/errors';
import type { EventSet } from '../jdwp/events';
import { lazy, settlesWithin } from '../util/async';
import { Cancelled } from '../util/errors';
import { Agent } from './agent';
import { ExitGuard } from './calls/exitGuard';
import { RunningCalls } from './calls/runningCalls';
import { SpareThread } from './calls/spareThread';
import { EventRequests } from './events/eventRequests';
import { Pins } from './heap/pins';
import { Mirrors } from './mirrors';
import { Suspensions } from './threads/suspensions';
import type { TypeMirror } from './types/typeMirror';

const FAREWELL_MS = 2000;

/** A connected JVM: its mirrors, its events, and the means to stop its threads and run calls on them. */
export class Vm extends Mirrors {
  readonly requests = new EventRequests(this.agent);
  readonly suspensions = new Suspensions(this);
  readonly pins = new Pins(this.agent, (task) => this.suspensions.whileAllStill(task));
  readonly exitGuard: ExitGuard = new ExitGuard(
    this,
    this.requests,
    (exitCode) => this.halt(exitCode),
    () => this.calls.endAll(new Cancelled('The program has ended.')),
  );
  readonly spare: SpareThread = new SpareThread(this);
  readonly calls = new RunningCalls();
  /** Resolves, with the reason, when the connection has ended. */
  readonly closed: Promise<ConnectionClosed> = this.agent.connection.closed;

  static async connect(stream: Duplex, signal?: AbortSignal): Promise<Vm> {
    return new Vm(await Agent.connect(stream, signal));
  }

  readonly classPath = lazy(() => this.agent.send(VirtualMachine.ClassPaths, undefined).catch(orMissing(undefined)));

  async classPathEntries(): Promise<string[]> {
    const paths = await this.classPath();
    return paths?.classPaths.filter(Boolean).map((entry) => path.resolve(paths.baseDir, entry)) ?? [];
  }

  async moduleNames(): Promise<string[]> {
    const modules = this.agent.has('modules') ? await this.agent.send(VirtualMachine.AllModules, undefined) : [];
    return (await Promise.all(modules.map((id) => this.agent.send(ModuleReference.Name, id)))).filter(Boolean);
  }

  onEvents(listener: (events: EventSet) => void): void {
    this.agent.connection.onEvents(listener);
  }

  /** The VM replaces all of the classes or none. It drops their breakpoints without a word. */
  redefine(classes: readonly { type: TypeMirror; classFile: Buffer }[]): Promise<void> {
    // The agent works in order, so whatever is asked from now on is answered for the new code.
    this.forgetDefinitions(classes.map(({ type }) => type));
    const definitions = classes.map(({ type, classFile }) => ({ type: type.id, classFile }));
    return this.agent.send(VirtualMachine.RedefineClasses, definitions);
  }

  /** Drops all that was read of these classes, and the frames that may be running them. */
  forgetDefinitions(redefined: readonly TypeMirror[]): void {
    this.types.forgetDefinitions(redefined);
    for (const thread of this.suspensions.heldThreads) thread.forgetCode();
  }

  /** Leaves the JVM running: the agent drops every request, suspension and pin. */
  async detach(): Promise<void> {
    const leave = async (): Promise<void> => {
      // The agent resumes all threads before it drops its queue of events, and one that it takes in between suspends its
      // thread for good. The second command gives an event that it has already taken the time to get out.
      await this.agent.send(VirtualMachine.HoldEvents, undefined).catch(orMissing(undefined));
      await this.agent.send(VirtualMachine.AllThreads, undefined).catch(orMissing(undefined));
      await this.agent.send(VirtualMachine.Dispose, undefined);
    };
    await settlesWithin(leave().catch(ifVmGone), this.agent.allowing(FAREWELL_MS, 3));
    this.agent.connection.close();
  }

  /** Ends the JVM at once, without shutdown hooks. */
  async halt(exitCode: number): Promise<void> {
    this.agent.send(VirtualMachine.Exit, exitCode).catch(ifVmGone);
    await settlesWithin(this.closed, FAREWELL_MS);
    this.agent.connection.close();
  }
}
