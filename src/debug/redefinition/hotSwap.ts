import path from 'node:path';
import { hasClass } from '../../project/searchPaths';
import { filterAsync, Queue } from '../../util/async';
import type { Debuggee } from '../debuggee';
import type { NewClass } from './classFiles';
import type { Toolchain } from './editCompiler';
import { Installer } from './installer';
import { NewCode, type Edit } from './newCode';
import { reloaderIn } from './reloaders';
import { Rewriting } from './rewriting/rewriting';

const MAX_NAMED = 8;

/** Puts changed code into the running JVM. */
export class HotSwap {
  private readonly queue = new Queue();
  private readonly newCode = new NewCode(this.debuggee, this.toolchain);
  private readonly rewriting = new Rewriting(this.debuggee, this.toolchain, this.newCode);
  private readonly installer = new Installer(this.debuggee, this.toolchain.overlay);

  constructor(
    private readonly debuggee: Pick<Debuggee, 'vm' | 'context' | 'classes' | 'redefinitions' | 'expressions'>,
    private readonly toolchain: Toolchain,
  ) {}

  /** Resolves with the names of the classes that were replaced. The JVM takes all of them or none. */
  replace(signal: AbortSignal): Promise<string[]> {
    return this.queue.run(async () => {
      const { vm, context, redefinitions } = this.debuggee;
      const { versions } = context.sources;
      const reloader = await reloaderIn(vm);
      if (reloader === 'quarkus') {
        context.listener.message('Quarkus loads changed sources by itself, at the next request.');
        return [];
      }
      vm.agent.require('canRedefineClasses');
      try {
        const isBuilt = await this.refresh(reloader === 'devtools', signal);
        const found = await this.newCode.find(signal);
        const edit = reloader === 'devtools' && isBuilt ? await this.leftByDevtools(found) : found;
        const plan = await this.rewriting.planFor(edit, signal);
        const notes = await this.newCode.notesOn(edit.classes);
        const names = await this.installer.install(plan, signal, () => versions.applied(this.newCode.edited));
        for (const { shape, bytes } of edit.classes) this.newCode.replaced.set(shape.name, bytes);
        found.accept();
        plan.accept();
        for (const note of names.flatMap((name) => notes.get(name) ?? [])) context.listener.message(note);
        return names;
      } catch (error) {
        versions.refused(this.newCode.edited.map(({ path }) => path));
        throw error;
      } finally {
        await redefinitions.rebind([]);
      }
    });
  }

  /** Devtools watches the build's folders, so all that it needs is to find them current. False if there is no build. */
  private async refresh(isForDevtools: boolean, signal: AbortSignal): Promise<boolean> {
    const changed = await this.toolchain.refresh?.(isForDevtools ? 'all' : 'resources', signal);
    const names = [...new Set(changed?.map((file) => path.basename(file).replace(/(\$.*)?\.(class|java)$/, '')))];
    const listed = names.length > MAX_NAMED ? `${names.length} files` : names.join(', ');
    const outcome = isForDevtools ? " Spring Boot's devtools will take it from here." : '';
    if (listed) this.debuggee.context.listener.message(`Updated ${listed}.${outcome}`);
    return changed !== undefined;
  }

  /** It restarts for each class file that changes in a folder on the class path. It does not see into jars. */
  private async leftByDevtools(edit: Edit): Promise<Edit> {
    const paths = await this.toolchain.paths();
    const isLeft = async ({ shape }: NewClass): Promise<boolean> => !(await hasClass(paths, shape.name));
    return {
      ...edit,
      classes: await filterAsync(edit.classes, isLeft),
      unchanged: await filterAsync(edit.unchanged, isLeft),
    };
  }
}
