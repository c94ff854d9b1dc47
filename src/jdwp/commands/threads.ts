import {
  boolean,
  frameId,
  int,
  list,
  location,
  nothing,
  objectId,
  string,
  struct,
  tag,
  taggedObject,
  threadId,
  value,
} from '../codec';
import { commandSet } from '../command';

export const ThreadReference = commandSet('ThreadReference', 11, {
  Name: [1, threadId, string],
  Suspend: [2, threadId, nothing],
  Resume: [3, threadId, nothing],
  Status: [4, threadId, struct({ status: int, suspended: int })],
  ThreadGroup: [5, threadId, objectId],
  Frames: [6, struct({ thread: threadId, start: int, count: int }), list(struct({ id: frameId, location }))],
  FrameCount: [7, threadId, int],
  OwnedMonitors: [8, threadId, list(taggedObject), 'canGetOwnedMonitorInfo'],
  CurrentContendedMonitor: [9, threadId, taggedObject, 'canGetCurrentContendedMonitor'],
  Stop: [10, struct({ thread: threadId, throwable: objectId }), nothing],
  Interrupt: [11, threadId, nothing],
  SuspendCount: [12, threadId, int],
  OwnedMonitorsStackDepthInfo: [
    13,
    threadId,
    list(struct({ monitor: taggedObject, depth: int })),
    'canGetMonitorFrameInfo',
  ],
  ForceEarlyReturn: [14, struct({ thread: threadId, value }), nothing, 'canForceEarlyReturn'],
  IsVirtual: [15, threadId, boolean],
});

export const ThreadGroupReference = commandSet('ThreadGroupReference', 12, {
  Name: [1, objectId, string],
  Children: [3, objectId, struct({ threads: list(threadId), groups: list(objectId) })],
});

const frame = { thread: threadId, frame: frameId };

export const StackFrame = commandSet('StackFrame', 16, {
  GetValues: [1, struct({ ...frame, slots: list(struct({ slot: int, tag })) }), list(value)],
  SetValues: [2, struct({ ...frame, slots: list(struct({ slot: int, value })) }), nothing],
  ThisObject: [3, struct(frame), taggedObject],
  PopFrames: [4, struct(frame), nothing, 'canPopFrames'],
});
