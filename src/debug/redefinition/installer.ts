import { classDescriptor } from '../../java/descriptors';
import { NULL_ID } from '../../jdwp/ids';
import { filterAsync } from '../../util/async';
import { isMadeForEdit } from '../../vm/types/madeClasses';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';
import { wordsFor } from '../failureText';
import { familyOf, type NewClass } from './classFiles';
import { withCoverageMembers } from './coverageMembers';
import { defineMissing, deliveryFor, writeToOverlay, type Delivery } from './newClasses';
import { explainRefusal } from './shapeChanges';
import { prepareLoaded } from './unpreparedClasses';

type Change = NewClass & { readonly type: TypeMirror };

/** The class files that the JVM is to have. */
export interface Installation {
  readonly classes: readonly NewClass[];
  /** The classes that were made or changed to hold what this edit adds. */
  readonly parts: readonly NewClass[];
}

/** Gets class files into the JVM: now for the classes that it has loaded, and in time for the others. */
export class Installer {
  /** With no overlay: the new code of the classes that were not loaded when it was made. And all parts. By name. */
  private unloaded = new Map<string, NewClass>();

  constructor(
    private readonly debuggee: Pick<Debuggee, 'vm' | 'context' | 'classes' | 'redefinitions'>,
    private readonly overlay: string | undefined,
  ) {}

  /** Resolves with the names of the classes that were replaced. The JVM takes all of them or none. */
  async install({ classes, parts }: Installation, signal: AbortSignal, onTaken: () => void): Promise<string[]> {
    const { overlay } = this;
    // First, so that a class which is loaded meanwhile either is listed or has its new code. That code needs the parts.
    const undos = overlay ? [await writeToOverlay(overlay, parts), await writeToOverlay(overlay, classes)] : [];
    try {
      const changes = await this.copiesOf(classes, signal);
      const names = [...new Set(changes.map(({ shape }) => shape.name))].sort();
      const later = overlay ? [] : classes.filter(({ shape }) => !names.includes(shape.name));
      const unloaded = new Map(this.unloaded);
      for (const each of [...later, ...parts]) unloaded.set(each.shape.name, each);
      for (const name of names) unloaded.delete(name);
      const companions = await this.listedCopiesOf(parts.filter(({ shape }) => shape.sourceFile));
      await this.redefine([...changes, ...companions], unloaded, signal, onTaken);
      undos.length = 0;
      this.unloaded = unloaded;
      await Promise.all(later.filter(({ builtAt }) => builtAt === undefined).map((each) => this.redefineOnLoad(each)));
      return names;
    } finally {
      for (const undo of undos.reverse()) await undo();
    }
  }

  private async copiesOf(classes: readonly NewClass[], signal: AbortSignal): Promise<Change[]> {
    const listed = await this.listedCopiesOf(classes);
    const others = classes
      .map(({ shape }) => shape.name)
      .filter((name) => !listed.some(({ shape }) => shape.name === name));
    // Without an overlay, they are replaced when they are prepared.
    if (others.length === 0 || !this.overlay) return listed;
    const peers = listed.map(({ type }) => type);
    await prepareLoaded(this.debuggee.vm, (name) => others.includes(name), peers, signal);
    return this.listedCopiesOf(classes);
  }

  private async listedCopiesOf(classes: readonly NewClass[]): Promise<Change[]> {
    const copiesOf = async (each: NewClass): Promise<Change[]> =>
      (await this.debuggee.vm.types.named(classDescriptor(each.shape.name))).map((type) => ({ ...each, type }));
    return (await Promise.all(classes.map(copiesOf))).flat();
  }

  private async redefine(
    changes: readonly Change[],
    unloaded: ReadonlyMap<string, NewClass>,
    signal: AbortSignal,
    onTaken?: () => void,
  ): Promise<void> {
    const { vm, redefinitions } = this.debuggee;
    if (changes.length === 0) return onTaken?.();
    const deliveries = unloaded.size > 0 ? await this.deliveriesFor(changes, [...unloaded.values()]) : [];
    if (deliveries.length > 0) await defineMissing(vm, deliveries, signal);
    const views = await Promise.all(changes.map(async ({ type, rewritten }) => rewritten?.viewFor(type)));
    const show = (): void => {
      const viewed = changes.filter((_, at) => views[at]).map(({ type }) => type);
      changes.forEach(({ type }, at) => (type.view = views[at]));
      if (viewed.length > 0) vm.types.forgetDefinitions(viewed);
      vm.types.hasViews ||= viewed.length > 0;
      onTaken?.();
    };
    const definitions = await Promise.all(
      changes.map(async (each) => ({ type: each.type, classFile: await withCoverageMembers(each.type, each) })),
    );
    await redefinitions.replace(definitions, show).catch((error: unknown) => explainRefusal(error, changes));
  }

  private async deliveriesFor(changes: readonly Change[], unloaded: readonly NewClass[]): Promise<Delivery[]> {
    const { types } = this.debuggee.vm;
    const loaders = await Promise.all(changes.map(({ type }) => type.loader()));
    const ownOf = ({ shape, rewritten }: NewClass): NewClass[] => [
      ...(rewritten?.parts ?? []),
      ...unloaded.filter((each) => each.rewritten?.isFree && familyOf(each.shape.name) === familyOf(shape.name)),
    ];
    const owned = new Set(changes.flatMap(ownOf).map(({ shape }) => shape.name));
    const candidates = unloaded.filter(({ shape }) => !owned.has(shape.name));
    const deliveries = [...new Set(loaders)]
      .filter((loader) => loader !== NULL_ID)
      .map(async (loader) => {
        const users = changes.filter((_, at) => loaders[at] === loader);
        const delivery = deliveryFor(loader, users, users.flatMap(ownOf), candidates);
        // This only saves calls.
        const isMissing = async ({ shape: { name } }: NewClass): Promise<boolean> =>
          !isMadeForEdit(name) || (await (await types.visible(classDescriptor(name), loader))?.loader()) !== loader;
        return { ...delivery, classes: await filterAsync(delivery.classes, isMissing) };
      });
    return (await Promise.all(deliveries)).filter(({ classes }) => classes.length > 0);
  }

  /** The JVM will load the old class file. */
  private async redefineOnLoad(later: NewClass): Promise<void> {
    const { classes, context } = this.debuggee;
    const { name } = later.shape;
    const redefine = async (): Promise<void> => {
      const changes = subscription.types().map((type) => ({ ...later, type }));
      if (changes.length === 0) return;
      subscription.cancel();
      if (this.unloaded.get(name) !== later) return;
      this.unloaded.delete(name);
      await this.redefine(changes, this.unloaded, new AbortController().signal).catch((error: unknown) =>
        context.listener.message(wordsFor(error)),
      );
    };
    const query = { key: `replace ${name}`, patterns: [{ name }], mayBe: (className: string) => className === name };
    const subscription = classes.subscribe(query, redefine);
    await subscription.listed.then(redefine);
  }
}
