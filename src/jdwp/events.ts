import {
  boolean,
  byte,
  fieldId,
  int,
  list,
  liveLocation,
  location,
  objectId,
  string,
  struct,
  taggedObject,
  threadId,
  typeId,
  union,
  value,
  type Decoded,
} from './codec';

const inThread = { request: int, thread: threadId };
const located = { ...inThread, location };
const onField = { ...located, typeTag: byte, type: typeId, field: fieldId, object: taggedObject };

const EVENTS = {
  step: [1, located],
  breakpoint: [2, located],
  exception: [4, { ...located, exception: taggedObject, catchLocation: location }],
  threadStart: [6, inThread],
  threadDeath: [7, inThread],
  classPrepare: [8, { ...inThread, typeTag: byte, type: typeId, signature: string, status: int }],
  classUnload: [9, { request: int, signature: string }],
  fieldAccess: [20, onField],
  fieldModification: [21, { ...onField, newValue: value }],
  methodEntry: [40, located],
  methodExitWithValue: [42, { ...located, value }],
  vmStart: [90, inThread],
  vmDeath: [99, { request: int }],
} as const;

const event = union(EVENTS);

/** The one command that the VM sends: Event.Composite. */
export const COMPOSITE_CODE = (64 << 8) | 100;
export const eventSet = struct({ policy: byte, events: list(event) });

export type VmEvent = Decoded<typeof event>;
export type EventKind = VmEvent['kind'];
export type EventOf<Kind extends EventKind> = Extract<VmEvent, { kind: Kind }>;
export type EventSet = Decoded<typeof eventSet>;

export function eventCode(kind: EventKind): number {
  return EVENTS[kind][0];
}

export const modifier = union({
  count: [1, { count: int }],
  threadOnly: [3, { thread: threadId }],
  classOnly: [4, { type: typeId }],
  classMatch: [5, { pattern: string }],
  classExclude: [6, { pattern: string }],
  locationOnly: [7, { location: liveLocation }],
  exceptionOnly: [8, { type: typeId, caught: boolean, uncaught: boolean }],
  fieldOnly: [9, { type: typeId, field: fieldId }],
  step: [10, { thread: threadId, size: int, depth: int }],
  instanceOnly: [11, { object: objectId }],
  sourceNameMatch: [12, { pattern: string }],
  platformThreadsOnly: [13, {}],
});

export type Modifier = Decoded<typeof modifier>;
