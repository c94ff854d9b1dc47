import {
  arrayRegion,
  byte,
  fieldId,
  int,
  list,
  liveMethodId,
  nothing,
  objectId,
  string,
  struct,
  taggedObject,
  threadId,
  typeId,
  untaggedValue,
  value,
} from '../codec';
import { commandSet } from '../command';
import { fieldAssignments, invocationResult } from './types';

const taggedType = struct({ typeTag: byte, type: typeId });

export const ObjectReference = commandSet('ObjectReference', 9, {
  ReferenceType: [1, objectId, taggedType],
  GetValues: [2, struct({ object: objectId, fields: list(fieldId) }), list(value)],
  SetValues: [3, struct({ object: objectId, values: fieldAssignments }), nothing],
  MonitorInfo: [
    5,
    objectId,
    struct({ owner: threadId, entryCount: int, waiters: list(threadId) }),
    'canGetMonitorInfo',
  ],
  InvokeMethod: [
    6,
    struct({ object: objectId, thread: threadId, type: typeId, method: liveMethodId, args: list(value), options: int }),
    invocationResult,
  ],
  DisableCollection: [7, objectId, nothing],
  EnableCollection: [8, objectId, nothing],
  ReferringObjects: [10, struct({ object: objectId, max: int }), list(taggedObject), 'canGetInstanceInfo'],
});

export const StringReference = commandSet('StringReference', 10, {
  Value: [1, objectId, string],
});

export const ArrayReference = commandSet('ArrayReference', 13, {
  Length: [1, objectId, int],
  GetValues: [2, struct({ array: objectId, start: int, count: int }), arrayRegion],
  SetValues: [3, struct({ array: objectId, start: int, values: list(untaggedValue) }), nothing],
});

export const ClassLoaderReference = commandSet('ClassLoaderReference', 14, {
  VisibleClasses: [1, objectId, list(taggedType)],
});

export const ClassObjectReference = commandSet('ClassObjectReference', 17, {
  ReflectedType: [1, objectId, taggedType],
});
