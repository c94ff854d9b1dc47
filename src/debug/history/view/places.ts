import { classDescriptor } from '../../../java/descriptors';
import { ifGone } from '../../../jdwp/errors';
import type { Location } from '../../../jdwp/ids';
import { PromiseCache } from '../../../util/async';
import type { Mirrors } from '../../../vm/mirrors';
import { codeOf, lineIn, type MethodMirror } from '../../../vm/types/methodMirror';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import { ownMethods } from '../../probes/loops';
import type { Queries, RecordedMethod } from '../recorder/queries';

export interface SitePlace {
  readonly recorded: RecordedMethod;
  /** Counts from the method's first. */
  readonly site: number;
  /** Undefined once the class has been unloaded. */
  readonly type: TypeMirror | undefined;
  /** Undefined if the JVM has other code for the method by now. */
  readonly location: Location | undefined;
}

interface Version extends Pick<SitePlace, 'recorded' | 'type'> {
  readonly method: MethodMirror | undefined;
}

/** Finds the code of the recording's sites. */
export class Places {
  private readonly versions: Version[] = [];
  private readonly bySite = new PromiseCache<number, SitePlace>();
  private redefinitions: number | undefined;

  constructor(
    private readonly vm: Mirrors,
    private readonly queries: Queries,
  ) {}

  of(site: number): Promise<SitePlace> {
    // A breakpoint that is set in the past may get a probe, which moves the code after it.
    if (this.redefinitions !== this.vm.types.redefinitions) {
      this.redefinitions = this.vm.types.redefinitions;
      this.versions.length = 0;
      this.bySite.clear();
    }
    return this.bySite.get(site, async () => {
      const has = ({ recorded }: Version): boolean =>
        site >= recorded.firstSite && site < recorded.firstSite + recorded.lines.length;
      const { recorded, type, method } = this.versions.find(has) ?? (await this.versionOf(site));
      const own = site - recorded.firstSite;
      const index = (await method?.recorded())?.sites[own];
      return { recorded, type, site: own, location: index === undefined ? undefined : method?.location(index) };
    });
  }

  private async versionOf(site: number): Promise<Version> {
    const recorded = await this.queries.methodOf(site);
    const { className, loader, name, signature, firstSite } = recorded;
    const type = loader && (await this.vm.types.visible(classDescriptor(className), loader.value).catch(ifGone));
    const info = type && (await ownMethods(type)).find((each) => each.name === name && each.signature === signature);
    const isCurrent = info && (await codeOf(info).recorded())?.firstSite === firstSite;
    const version = { recorded, type, method: isCurrent ? codeOf(info) : undefined };
    this.versions.push(version);
    return version;
  }
}

/** The method's sites whose lines `isWanted` picks. */
export async function sitesOn(
  method: MethodMirror,
  isWanted: (line: number | undefined) => boolean,
): Promise<number[]> {
  const [recorded, lines] = await Promise.all([method.recorded(), method.lines()]);
  return (
    recorded?.sites.flatMap((index, at) => (isWanted(lineIn(lines, index)) ? [recorded.firstSite + at] : [])) ?? []
  );
}

/** The site that stands for a breakpoint at this offset. Undefined if the method is not recorded. */
export async function siteAt(method: MethodMirror, index: number): Promise<number | undefined> {
  const [recorded, lines] = await Promise.all([method.recorded(), method.lines()]);
  return recorded?.siteFor(index, (offset) => lines.some((entry) => entry.index === offset));
}
