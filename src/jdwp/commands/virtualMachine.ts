import {
  boolean,
  byte,
  bytes,
  int,
  list,
  long,
  nothing,
  objectId,
  string,
  struct,
  threadId,
  typeId,
  type Codec,
} from '../codec';
import { commandSet } from '../command';

function flags(count: number): Codec<readonly boolean[]> {
  return {
    read: (input, sizes) => Array.from({ length: count }, () => boolean.read(input, sizes)),
    write(output, values, sizes) {
      for (let i = 0; i < count; i++) boolean.write(output, values[i] ?? false, sizes);
    },
  };
}

const loadedType = { typeTag: byte, type: typeId };

export const VirtualMachine = commandSet('VirtualMachine', 1, {
  Version: [
    1,
    nothing,
    struct({ description: string, jdwpMajor: int, jdwpMinor: int, vmVersion: string, vmName: string }),
  ],
  ClassesBySignature: [2, string, list(struct({ ...loadedType, status: int }))],
  AllClasses: [3, nothing, list(struct({ ...loadedType, signature: string, status: int }))],
  AllThreads: [4, nothing, list(threadId)],
  TopLevelThreadGroups: [5, nothing, list(objectId)],
  Dispose: [6, nothing, nothing],
  IDSizes: [7, nothing, struct({ field: int, method: int, object: int, type: int, frame: int })],
  Suspend: [8, nothing, nothing],
  Resume: [9, nothing, nothing],
  Exit: [10, int, nothing],
  CreateString: [11, string, objectId],
  Capabilities: [12, nothing, flags(7)],
  ClassPaths: [13, nothing, struct({ baseDir: string, classPaths: list(string), bootClassPaths: list(string) })],
  HoldEvents: [15, nothing, nothing],
  CapabilitiesNew: [17, nothing, flags(32)],
  RedefineClasses: [18, list(struct({ type: typeId, classFile: bytes })), nothing, 'canRedefineClasses'],
  InstanceCounts: [21, list(typeId), list(long), 'canGetInstanceInfo'],
  AllModules: [22, nothing, list(objectId)],
});

export const ModuleReference = commandSet('ModuleReference', 18, {
  Name: [1, objectId, string],
});
