import {
  bytes,
  fieldId,
  int,
  list,
  liveMethodId,
  long,
  methodId,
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

const member = { name: string, signature: string, modifiers: int };
const genericMember = { name: string, signature: string, generic: string, modifiers: int };

export const ReferenceType = commandSet('ReferenceType', 2, {
  Signature: [1, typeId, string],
  ClassLoader: [2, typeId, objectId],
  Modifiers: [3, typeId, int],
  Fields: [4, typeId, list(struct({ id: fieldId, ...member }))],
  Methods: [5, typeId, list(struct({ id: methodId, ...member }))],
  GetValues: [6, struct({ type: typeId, fields: list(fieldId) }), list(value)],
  SourceFile: [7, typeId, string],
  Status: [9, typeId, int],
  Interfaces: [10, typeId, list(typeId)],
  ClassObject: [11, typeId, objectId],
  SourceDebugExtension: [12, typeId, string, 'canGetSourceDebugExtension'],
  SignatureWithGeneric: [13, typeId, struct({ signature: string, generic: string })],
  FieldsWithGeneric: [14, typeId, list(struct({ id: fieldId, ...genericMember }))],
  MethodsWithGeneric: [15, typeId, list(struct({ id: methodId, ...genericMember }))],
  Instances: [16, struct({ type: typeId, max: int }), list(taggedObject), 'canGetInstanceInfo'],
  ConstantPool: [18, typeId, struct({ count: int, bytes }), 'canGetConstantPool'],
});

const staticInvocation = struct({
  type: typeId,
  thread: threadId,
  method: liveMethodId,
  args: list(value),
  options: int,
});
export const invocationResult = struct({ result: value, exception: taggedObject });
export const fieldAssignments = list(struct({ field: fieldId, value: untaggedValue }));

export const ClassType = commandSet('ClassType', 3, {
  Superclass: [1, typeId, typeId],
  SetValues: [2, struct({ type: typeId, values: fieldAssignments }), nothing],
  InvokeMethod: [3, staticInvocation, invocationResult],
  NewInstance: [4, staticInvocation, invocationResult],
});

export const ArrayType = commandSet('ArrayType', 4, {
  NewInstance: [1, struct({ type: typeId, length: int }), taggedObject],
});

export const InterfaceType = commandSet('InterfaceType', 5, {
  InvokeMethod: [1, staticInvocation, invocationResult],
});

const method = struct({ type: typeId, method: liveMethodId });
const variable = { start: long, name: string, signature: string };
const extent = { length: int, slot: int };

export const Method = commandSet('Method', 6, {
  LineTable: [1, method, struct({ start: long, end: long, lines: list(struct({ index: long, line: int })) })],
  VariableTable: [2, method, struct({ argumentSlots: int, variables: list(struct({ ...variable, ...extent })) })],
  Bytecodes: [3, method, bytes, 'canGetBytecodes'],
  VariableTableWithGeneric: [
    5,
    method,
    struct({ argumentSlots: int, variables: list(struct({ ...variable, generic: string, ...extent })) }),
  ],
});
