// The functions and properties that need no qualifying, in the order in which Kotlin looks for them.
import { packageOf, withoutPackage } from '../../../java/descriptors';
import { objectOf } from '../declarations/objects';
import type { Tiers } from '../calls/resolution';
import type { Candidate } from '../check/scope';
import { intrinsics } from '../declarations/intrinsics';
import { pastReads } from '../declarations/pastReads';
import type { Library } from '../declarations/library';
import type { KType } from '../types/types';
import type { ClassNames } from './classNames';
import type { Facades } from './facades';
import type { FramePlace } from './place';
import { enclosingClasses, isFile } from './receivers';
import { DEFAULT_PACKAGES } from './standardLibrary';

/** Tried last, so that `max` and `sqrt` need no import. */
const MATH =
  /^(abs|m(in|ax)|sqrt|cbrt|pow|floor|ceil|round\w*|ln|log\d*|exp|sign|a?(sin|cos|tan)2?|hypot|truncate|PI|E|absoluteValue)$/;

export class TopLevel {
  constructor(
    private readonly place: FramePlace,
    private readonly library: Library,
    private readonly facades: Facades,
    private readonly classNames: ClassNames,
  ) {}

  async *tiers(name: string, extended: KType | undefined): Tiers {
    const { place, library } = this;
    const imports = await place.imports();
    const within = async (owners: readonly string[]): Promise<Candidate[]> =>
      (await Promise.all(owners.map((owner) => this.inside(owner, name, extended)))).flat();
    // A file's own members are found by their declarations, which say more.
    for (const type of extended ? [] : await enclosingClasses(place, library))
      if (!(await isFile(type, library))) yield (await library.statics(type, name)).map((callable) => ({ callable }));
    for (const { path } of imports.filter((each) => each.name === name))
      yield await this.inside(packageOf(path), withoutPackage(path), extended);
    // Each may take many round trips, which they can share.
    const [own, starred, standard] = await Promise.all([
      place.packageName().then((packageName) => within([packageName])),
      this.starred().then(within),
      within(DEFAULT_PACKAGES),
    ]);
    yield own;
    yield starred;
    if (library.classes.caller.isInPast) yield pastReads(name).map((callable) => ({ callable }));
    yield [
      ...intrinsics()
        .filter((each) => each.name === name)
        .map((callable) => ({ callable })),
      ...standard,
    ];
    if (MATH.test(name)) yield await within(['kotlin.math']);
  }

  /** For a library's file that the frame's class does not use. */
  async *lastResort(name: string): Tiers {
    const imported = (await this.place.imports()).filter((each) => each.name === name).map(({ path }) => path);
    const paths = [
      ...imported,
      ...[await this.place.packageName(), ...(await this.starred())].map((each) => `${each}.${name}`),
    ];
    for (const path of paths.filter((each) => !each.startsWith('java'))) {
      const facades = await this.facades.search(packageOf(path), withoutPackage(path));
      yield (await this.facades.declarations(facades, withoutPackage(path))).map((callable) => ({ callable }));
    }
  }

  async starred(): Promise<string[]> {
    const { place, facades } = this;
    const all = (await place.file())
      ? (await place.imports()).flatMap(({ name, path }) => (name === undefined ? path : []))
      : (await facades.mentioned()).map(packageOf);
    return [...new Set(all)].filter((each) => !DEFAULT_PACKAGES.includes(each));
  }

  /** For a name that is written with its package. */
  async qualified(packageName: string, name: string): Promise<Candidate[]> {
    const found = await this.inside(packageName, name, undefined);
    if (
      found.length > 0 ||
      !packageName.includes('.') ||
      /^(java|jdk)/.test(packageName) ||
      this.library.classes.caller.isReadOnly
    )
      return found;
    return (await this.facades.declarations(await this.facades.search(packageName, name), name)).map((callable) => ({
      callable,
    }));
  }

  /** `owner` is a package, or a class whose object or static members are meant. */
  private async inside(owner: string, name: string, extended: KType | undefined): Promise<Candidate[]> {
    const { library, facades } = this;
    const type = /\.\p{Lu}/u.test(`.${owner}`) ? await this.classNames.named(owner) : undefined;
    if (type?.kind !== 'class')
      return (await facades.declarations(await facades.inPackage(owner, name, extended), name)).map((callable) => ({
        callable,
      }));
    const dispatch = await objectOf(type, library);
    const members = dispatch ? await library.members(dispatch.type, name) : [];
    return members.length > 0
      ? members.map((callable) => ({ callable, dispatch }))
      : (await library.statics(type, name)).map((callable) => ({ callable }));
  }
}
