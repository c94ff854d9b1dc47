import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { classDescriptor } from '../../java/descriptors';
import { isJdwpError } from '../../jdwp/errors';
import { classFileIn } from '../../project/searchPaths';
import { Queue } from '../../util/async';
import { ignore, UserError } from '../../util/errors';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { BreakpointStore } from '../breakpoints/breakpointStore';
import type { Debuggee } from '../debuggee';
import { followInstrumentation } from './instrumentation';
import { NewCode, type NewClass, type Toolchain } from './newCode';
import { handToDevtools, reloaderIn } from './reloaders';
import { shapeChanges } from './shapeChanges';

/** Puts changed code into the running JVM. */
export class HotSwap {
  private readonly queue = new Queue();
  private readonly newCode: NewCode;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly breakpoints: BreakpointStore,
    private readonly toolchain: Toolchain,
  ) {
    this.newCode = new NewCode(debuggee, toolchain);
    if (toolchain.isProject) followInstrumentation(debuggee, breakpoints);
  }

  /** Resolves with the names of the classes that were replaced. The JVM takes all of them or none. */
  replace(signal: AbortSignal): Promise<string[]> {
    return this.queue.run(async () => {
      const { vm, context } = this.debuggee;
      const reloader = await reloaderIn(vm);
      if (reloader === 'quarkus') {
        context.listener.message('Quarkus loads changed sources by itself, at the next request.');
        return [];
      }
      vm.agent.require('canRedefineClasses');
      const { classes: found, accept } = await this.newCode.find(signal);
      const classes = reloader === 'devtools' ? await this.leftByDevtools(found) : found;
      const names = await this.redefine(classes);
      for (const each of classes) this.newCode.replaced.set(each.shape.name, each.bytes);
      await Promise.all(
        classes
          .filter(({ builtAt }) => builtAt === undefined)
          .map((each) => this.keepForLater(each, names.includes(each.shape.name))),
      );
      accept();
      return names;
    });
  }

  /** Devtools restarts for each class file that changes in a folder on the class path. It does not see into jars. */
  private async leftByDevtools(classes: readonly NewClass[]): Promise<NewClass[]> {
    const compiled = classes.filter(({ builtAt }) => builtAt === undefined);
    const handed = await handToDevtools(compiled, await this.toolchain.paths());
    const names = handed.map(({ shape }) => shape.name).join(', ');
    if (names) this.debuggee.context.listener.message(`Compiled ${names}. Spring Boot's devtools will restart.`);
    return compiled.filter((each) => !handed.includes(each));
  }

  private async redefine(classes: readonly NewClass[]): Promise<string[]> {
    const { vm, stops } = this.debuggee;
    const loaded = await Promise.all(
      classes.map(async (each) =>
        (await vm.types.named(classDescriptor(each.shape.name))).map((type) => ({ ...each, type })),
      ),
    );
    const changes = loaded.flat();
    if (changes.length === 0) return [];

    await vm
      .redefine(changes.map(({ type, bytes }) => ({ type, classFile: bytes })))
      .catch((error: unknown) => explain(error, changes));
    for (const { thread } of stops.all) thread.forgetCode();
    await this.breakpoints.rebind(changes.map(({ type }) => type));
    return [...new Set(changes.map(({ shape }) => shape.name))].sort();
  }

  /** A class that is not loaded yet must get its new code when it is. */
  private async keepForLater(later: NewClass, isLoaded: boolean): Promise<void> {
    const { name } = later.shape;
    const { overlay } = this.toolchain;
    if (overlay) {
      await mkdir(path.dirname(classFileIn(overlay, name)), { recursive: true });
      return writeFile(classFileIn(overlay, name), later.bytes);
    }
    if (isLoaded) return;
    const subscription = this.debuggee.classes.subscribe(
      { key: `replace ${name}`, patterns: [{ name }], mayBe: (className) => className === name },
      async (types) => {
        if (types.length === 0) return;
        subscription.cancel();
        if (this.newCode.replaced.get(name) === later.bytes) await this.redefine([later]);
      },
    );
    await subscription.ready.catch(ignore);
  }
}

async function explain(error: unknown, changes: readonly (NewClass & { type: TypeMirror })[]): Promise<never> {
  if (!isJdwpError(error) || error.errorName === 'VM_DEAD') throw error;
  const found = new Set((await Promise.all(changes.map(({ type, shape }) => shapeChanges(type, shape)))).flat());
  if (found.size > 0)
    throw restartNeeded(`${[...found].slice(0, 5).join('; ')}, and this JVM can replace only the bodies of methods.`);
  const names = [...new Set(changes.map(({ shape }) => shape.name))].join(', ');
  const cause =
    error.errorName === 'CLASS_ATTRIBUTE_CHANGE_NOT_IMPLEMENTED'
      ? 'a nested class, record component or permitted subclass was added or removed'
      : error.errorName;
  throw restartNeeded(`the JVM refused ${names}: ${cause}.`);
}

/** Clients know this refusal by its first words, which dap/customRequests.ts names. */
function restartNeeded(reason: string): UserError {
  return new UserError(
    `Hot code replace failed: ${reason} The program still runs its old code. Restart it to apply the change.`,
  );
}
