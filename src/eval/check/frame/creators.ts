// Finds the frame that has made a lambda or an instance of a local class. Another call of the same method, or another
// round of its loop, has other values. So the object is followed down the stack, and each frame must have passed it on.
import { Access, isReferenceDescriptor, parseMethodDescriptor, slotsOf } from '../../../java/descriptors';
import { ifGone } from '../../../jdwp/errors';
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import { filterAsync } from '../../../util/async';
import type { Frame } from '../../../vm/threads/frame';
import { isLambdaBody, isStatic, type MethodInfo } from '../../../vm/types/typeMirror';
import type { Mirrors } from '../../../vm/mirrors';
import { variablesAt, type Creation } from './creations';
import { slotsUsedAt, wayBetween } from './statements';

/** A stream or a framework puts a few dozen frames between a lambda and its creator. */
const MAX_FRAMES = 300;
/** How far the object is looked for in the wrappers that a frame holds. */
const [MAX_WRAPPERS, MAX_READS] = [4, 200];
const LAMBDA_CLASS = /\$\$Lambda/;
/** They call only the functions that they have just been given, which they keep in ways of their own. */
const PASSES_ON =
  /^java\.(lang\.(Iterable|invoke\.|reflect\.)|util\.(?!Timer|concurrent\.(?!Concurrent|CopyOnWrite)))|^jdk\.internal\.reflect\./;

export interface Search {
  readonly sites: readonly Creation[];
  /** For a site in the method that is looked for, the offset at which the wanted variable starts. */
  wantedAt(site: Creation): number | undefined;
  /** What the lambda or the instance has of the variables around it, by their names there. */
  readonly captured: ReadonlyMap<string, Value>;
  /** Undefined for the frame's own lambda. */
  readonly instance?: Reference;
}

export async function creatorOf(frame: Frame, search: Search): Promise<{ frame: Frame; site: Creation } | undefined> {
  const { sites, instance } = search;
  if (sites.every((site) => search.wantedAt(site) === undefined)) return undefined;
  const frames = [frame, ...(await frame.thread.affordableFrames(frame.depth + 1, MAX_FRAMES))];
  let start = 0;
  while (instance && start < frames.length && (await frames[start]?.thisObject())?.value !== instance.value) start++;

  let object = instance ?? (await lambdaCalledBy(frames[1]));
  let [isCalledDirectly, isInnermost] = [true, true];
  for (const [position, other] of frames.entries()) {
    if (position <= start) continue;
    const className = await other.method.owner.name();
    if (LAMBDA_CLASS.test(className)) continue;
    const own = sites.filter(({ method, index }) => method === other.method && index < other.location.index);
    const [site] = await filterAsync(own.toReversed(), async (each) => {
      const way = await wayOf(other, each, search.wantedAt(each) ?? 0);
      // What a lambda has returned may have been kept by its caller, as a cache does.
      const mayBeOlder = each.isOuter && isInnermost && isCalledDirectly && way !== 'itself';
      return way !== undefined && !mayBeOlder && agrees(other, each, search.captured);
    });
    const isTrusted = PASSES_ON.test(className);
    const wasGiven = !isTrusted && object !== undefined && (await passesOn(other, object, site !== undefined));
    if (site && wasGiven) return undefined;
    if (site && search.wantedAt(site) !== undefined) return { frame: other, site };
    if (site && isLambdaBody(site.info)) [object, isInnermost] = [await lambdaCalledBy(frames[position + 1]), false];
    else if (!wasGiven && !isTrusted) return undefined;
    isCalledDirectly = false;
  }
  return undefined;
}

async function lambdaCalledBy(frame: Frame | undefined): Promise<Reference | undefined> {
  return frame && LAMBDA_CLASS.test(await frame.method.owner.name()) ? frame.thisObject() : undefined;
}

function firstLocalOf(info: MethodInfo): number {
  return parseMethodDescriptor(info.signature).parameters.reduce(
    (sum, each) => sum + slotsOf(each),
    isStatic(info) ? 0 : 1,
  );
}

function wayOf(frame: Frame, { method, index, info }: Creation, since: number): ReturnType<typeof wayBetween> {
  return wayBetween(method, {
    from: index,
    to: frame.location.index,
    since: since > 0 ? since : -1,
    firstLocal: firstLocalOf(info),
  });
}

async function agrees(frame: Frame, site: Creation, captured: ReadonlyMap<string, Value>): Promise<boolean> {
  const [then, now, self] = await Promise.all([variablesAt(site), frame.variables(), frame.thisObject()]);
  const shared = now.filter((variable) => then.includes(variable) && captured.has(variable.name));
  const values = await Promise.all(shared.map((variable) => frame.get(variable)));
  const isSameObject = !self || !captured.has('this') || captured.get('this')?.value === self.value;
  return isSameObject && shared.every(({ name }, at) => Object.is(captured.get(name)?.value, values[at]?.value));
}

/** Whether the frame was given the object, maybe in a wrapper, and its running statement uses that. */
async function passesOn(frame: Frame, object: Reference, isCreator: boolean): Promise<boolean> {
  const { method, location, thread } = frame;
  const [info, variables, self, used] = await Promise.all([
    method.info(),
    frame.variables(),
    frame.thisObject(),
    slotsUsedAt(method, location.index),
  ]);
  const values = new Map<number, Value | Error>([...(await frame.allValues()), ...(self ? [[0, self] as const] : [])]);
  const firstLocal = info ? firstLocalOf(info) : 0;
  const objectsIn = (slots: readonly number[]): Reference[] =>
    slots.flatMap((slot) => {
      const value = values.get(slot);
      return (value instanceof Error ? undefined : asObject(value)) ?? [];
    });
  const holds = (slots: readonly number[]): Promise<boolean> =>
    wraps(thread.vm, objectsIn(slots), object, isCreator ? 0 : MAX_WRAPPERS);
  if (await holds(used.filter((slot) => slot < firstLocal))) return true;
  // A local variable has it from a parameter. Without -g, its value cannot be read.
  const locals = used.filter((slot) => slot >= firstLocal);
  const isUnread = locals.some((slot) => !variables.some((variable) => variable.slot === slot));
  return (
    !isCreator && (isUnread || (await holds(locals))) && holds([...values.keys()].filter((slot) => slot < firstLocal))
  );
}

/** Only final fields count. What is in any other, or in a collection, may have been put there at any time. */
async function wraps(vm: Mirrors, start: readonly Reference[], object: Reference, depth: number): Promise<boolean> {
  const seen = new Set<Reference['value']>();
  for (let level = start, left = depth; level.length > 0; left--) {
    if (level.some(({ value }) => value === object.value)) return true;
    const fresh = level.filter(({ tag, value }) => tag === 'L' && !seen.has(value) && seen.add(value));
    if (left === 0 || seen.size > MAX_READS) return false;
    const inside = fresh.map(async (wrapper) => {
      const fields = await (await vm.types.of(wrapper)).instanceFields();
      return vm.heap.fields(
        wrapper,
        fields.filter(({ modifiers, signature }) => modifiers & Access.final && isReferenceDescriptor(signature)),
      );
    });
    const values = await Promise.all(inside.map((each) => each.catch(ifGone)));
    level = values.flatMap((each) => each ?? []).flatMap((value) => asObject(value) ?? []);
  }
  return false;
}
