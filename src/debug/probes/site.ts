// A site is a call that rewriting has put at the start of a line. It is given the variables, and leads to a probe.
import { isReferenceDescriptor, OBJECT, slotsOf } from '../../java/descriptors';
import type { ProbeVariable } from '../../eval/compile/probeCompiler';
import type { Location } from '../../jdwp/ids';
import { isInScope, unnamedArguments, type LocalVariable, type MethodMirror } from '../../vm/types/methodMirror';
import { isStatic, type MethodInfo } from '../../vm/types/typeMirror';
import { bodyStartOf } from '../methodBodies';
import { isInLoop, methodsWithLoops, ownMethods } from './loops';

/** A method handle takes fewer than 255, and each adds to the hot method. */
const MOST_SLOTS = 120;

/** How the name of each site's class starts. With `$$`, it counts as glue, like any class that is made at run time. */
export const SITE_CLASS = 'JvmDebug$$Site';

/** Where a site goes. */
export interface SitePlace {
  readonly method: MethodInfo;
  readonly variables: readonly ProbeVariable[];
  /** The frame that gets there may never return. */
  readonly isInLoop: boolean;
  /** Of its class. */
  readonly looping: readonly MethodInfo[];
  /** As the agent's `Place` reads it. */
  readonly text: string;
}

export interface Site {
  readonly id: number;
  readonly place: SitePlace;
  /** Of the class that it calls, without the package. */
  readonly simpleName: string;
}

/** How far the probe has come with a hit: nowhere, past the condition and the hit count, or to a failed condition. */
export type Progress = 'unjudged' | 'judged' | Error;

/** A place that a breakpoint or a step wants, as it is in the rewritten code. */
export interface Entrance {
  readonly location: Location;
  readonly sites: readonly Site[];
  /** Where the program's own code goes on. Threads stop only there, so that a probe's stop and a step's are one. */
  readonly after: Location;
}

/** Undefined if the location is not the start of a line. */
export async function sitePlaceAt(code: MethodMirror, index: number): Promise<SitePlace | undefined> {
  const [method, lines, table, instructions, bodyStart, looping] = await Promise.all([
    // As the JVM has it, also if an edit has added it.
    ownMethods(code.holder).then((all) => all.find(({ id }) => id === code.id)),
    code.lines(),
    code.variables(),
    code.instructions(),
    bodyStartOf(code),
    methodsWithLoops(code.holder),
  ]);
  const entry = lines.find((each) => (each.index === 0 ? bodyStart : each.index) === index);
  const first = instructions.find((each) => each.index === index);
  if (!method || !entry || !first) return undefined;
  const live = table?.filter((each) => isInScope(each, index)) ?? parametersOf(method);
  const variables = [...new Map(live.map((each) => [each.slot, each])).values()].map(({ name, slot, signature }) => ({
    slot,
    descriptor: isReferenceDescriptor(signature) ? OBJECT : signature,
    name,
  }));
  if (variables.reduce((sum, { descriptor }) => sum + slotsOf(descriptor), 0) > MOST_SLOTS) return undefined;
  const isLooped = isInLoop(instructions, first);
  const occurrence = lines.filter(({ line }) => line === entry.line).indexOf(entry);
  const passed = variables.map(({ descriptor, slot, name }) => `${descriptor.charAt(0)}${slot} ${name}`);
  const text = [method.name, method.signature, entry.line, occurrence, isLooped, namesOf(looping), ...passed].join(
    '\n',
  );
  return { method, variables, isInLoop: isLooped, looping, text };
}

/** No name in a class file has a semicolon. */
export function namesOf(methods: readonly MethodInfo[]): string {
  return methods.map(({ name }) => name).join(';');
}

function parametersOf(method: MethodInfo): Pick<LocalVariable, 'name' | 'slot' | 'signature'>[] {
  const self = isStatic(method) ? [] : [{ name: 'this', slot: 0, signature: OBJECT }];
  return [...self, ...unnamedArguments(method).map((each) => ({ ...each, name: '' }))];
}

/** Reads from the code itself which of these sites are at the location, so it is right whoever has redefined the class. */
export async function entranceAt(
  code: MethodMirror,
  location: Location,
  candidates: readonly Site[],
): Promise<Entrance> {
  const calls = await siteCallsIn(code, candidates);
  const sites: Site[] = [];
  let { index } = location;
  for (const call of calls) {
    if (call.start !== index) continue;
    sites.push(call.site);
    index = call.end;
  }
  return { location, sites, after: { ...location, index } };
}

/** A Java agent that came after ours may have moved them to other slots. Undefined if the site is no longer in the code. */
export async function variablesPassedTo(site: Site, code: MethodMirror): Promise<ProbeVariable[] | undefined> {
  const [[call], instructions] = await Promise.all([siteCallsIn(code, [site]), code.instructions()]);
  const loads = instructions.filter(({ index }) => call && index >= call.start);
  return call && site.place.variables.map((variable, at) => ({ ...variable, slot: loads[at]?.slot ?? -1 }));
}

/** In the order of the code. */
export async function siteCallsIn(
  code: MethodMirror,
  candidates: readonly Site[],
): Promise<{ site: Site; start: number; end: number }[]> {
  const own = candidates.filter(({ place }) => place.method.id === code.id);
  if (own.length === 0) return [];
  const [instructions, pool] = await Promise.all([code.instructions(), code.constantPool()]);
  return instructions.flatMap(({ name, constant = 0, next }, position) => {
    const className = name === 'invokestatic' ? pool?.member(constant)?.className : undefined;
    const site = own.find(({ simpleName }) => className?.endsWith(simpleName));
    const start = site && instructions[position - site.place.variables.length]?.index;
    return site && start !== undefined ? [{ site, start, end: next }] : [];
  });
}
