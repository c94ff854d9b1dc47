import { decodeInstructions, type Instruction } from '../../java/classfile/bytecode';
import type { ConstantPool } from '../../java/classfile/constantPool';
import { RecordedCode } from '../../java/classfile/recordedCode';
import { parseMethodDescriptor, slotsOf } from '../../java/descriptors';
import { Method } from '../../jdwp/commands/types';
import { orMissing } from '../../jdwp/errors';
import type { Location, MethodId } from '../../jdwp/ids';
import { lazy } from '../../util/async';
import { isStatic, type MethodInfo, type TypeMirror } from './typeMirror';

export interface LineEntry {
  readonly index: number;
  readonly line: number;
}

export function lineIn(lines: readonly LineEntry[], index: number): number | undefined {
  return lines.findLast((entry) => entry.index <= index)?.line;
}

export interface LocalVariable {
  readonly name: string;
  readonly signature: string;
  readonly generic?: string;
  readonly slot: number;
  /** The range of bytecode offsets in which the variable has a value. */
  readonly start: number;
  readonly length: number;
}

/** For code compiled without -g: arg0, arg1 and so on. */
export function unnamedArguments(method: MethodInfo): LocalVariable[] {
  let nextSlot = isStatic(method) ? 0 : 1;
  return parseMethodDescriptor(method.signature).parameters.map((signature, position) => {
    const slot = nextSlot;
    nextSlot += slotsOf(signature);
    return { name: `arg${position}`, signature, slot, start: 0, length: Infinity };
  });
}

export function isInScope({ start, length }: LocalVariable, index: number): boolean {
  return start <= index && index < start + length;
}

/** A location that knows the code in which its offset was found. */
export interface Place extends Location {
  readonly code: MethodMirror;
}

/** The code of one method. It needs only ids, so its tables can be fetched together with the method's name. */
export class MethodMirror {
  private readonly agent = this.holder.agent;
  private readonly definition = this.holder.definition;

  /** `holder` is the class in which the JVM has the code. */
  constructor(
    readonly holder: TypeMirror,
    readonly id: MethodId,
  ) {}

  /** The class in which the source has it. This is another one for a method that an edit has added. */
  get owner(): TypeMirror {
    return this.holder.host ?? this.holder;
  }

  /** Its class has been redefined since, so that another mirror takes its place, or is being rewritten just now. */
  get isOutdated(): boolean {
    return this.definition !== this.holder.definition || this.holder.isBeingRewritten;
  }

  /** The method was replaced while this frame ran it. The VM can tell nothing more about it. */
  get isObsolete(): boolean {
    return this.id === 0n;
  }

  /** In bytecode order. Empty for native and abstract methods, and for code compiled with -g:none. */
  readonly lines = lazy(async (): Promise<readonly LineEntry[]> => {
    const [lines, recorded] = await Promise.all([this.allLines(), this.recorded()]);
    return recorded ? lines.filter(({ index }) => !recorded.isAdded(index)) : lines;
  });

  /** In a recorded method, a line has an entry before its hook too. */
  private readonly allLines = lazy(async (): Promise<readonly LineEntry[]> => {
    if (this.isObsolete) return [];
    const table = await this.agent.send(Method.LineTable, this.key).catch(orMissing(undefined, 'NATIVE_METHOD'));
    return table?.lines.toSorted((a, b) => a.index - b.index) ?? [];
  });

  /** Undefined for code compiled without -g. */
  readonly variables = lazy(async (): Promise<readonly LocalVariable[] | undefined> => {
    const table = await this.table();
    const recorded = table && RecordedCode.of(table);
    return recorded ? recorded.variables(table) : table;
  });

  /** Set if jvm/history has rewritten the method. `variables` and `instructions` leave out what it has added. */
  readonly recorded = lazy(async (): Promise<RecordedCode | undefined> =>
    this.holder.mayBeRecorded ? RecordedCode.of((await this.table()) ?? []) : undefined,
  );

  private readonly table = lazy(async (): Promise<readonly LocalVariable[] | undefined> => {
    if (this.isObsolete) return undefined;
    const command = this.agent.has('genericSignatures') ? Method.VariableTableWithGeneric : Method.VariableTable;
    return (await this.agent.send(command, this.key).catch(orMissing(undefined, 'NATIVE_METHOD')))?.variables;
  });

  /** Empty where the VM cannot give them. */
  readonly bytecodes = lazy(async (): Promise<Buffer> => {
    const none = Buffer.alloc(0);
    if (this.isObsolete || !this.agent.can('canGetBytecodes')) return none;
    return this.agent.send(Method.Bytecodes, this.key).catch(orMissing(none, 'NATIVE_METHOD'));
  });

  readonly instructions = lazy(async (): Promise<readonly Instruction[]> => {
    const [bytes, recorded] = await Promise.all([this.bytecodes(), this.recorded()]);
    return recorded?.instructions(decodeInstructions(bytes)) ?? decodeInstructions(bytes);
  });

  /** The names of the instructions that do something, between commas. */
  async shape(): Promise<string> {
    return (await this.instructions()).flatMap(({ name }) => (name === 'nop' ? [] : name)).join();
  }

  /** The offset among `instructions` for one that the JVM has given. */
  async settled(index: number): Promise<number> {
    return (await this.recorded())?.settled(index) ?? index;
  }

  async info(): Promise<MethodInfo | undefined> {
    return (await this.owner.methods()).find((method) => method.id === this.id && holderOf(method) === this.holder);
  }

  /** What its instructions refer to. */
  constantPool(): Promise<ConstantPool | undefined> {
    return this.holder.constantPool();
  }

  async lineAt(index: number): Promise<number | undefined> {
    return lineIn(await this.allLines(), index);
  }

  /** The line of the instruction before this offset. The recording's code in between has the next line's. */
  async lineBefore(index: number): Promise<number | undefined> {
    return lineIn(await this.lines(), Math.max(0, index - 1));
  }

  location(index: number): Place {
    return { typeTag: this.holder.tag, type: this.holder.id, method: this.id, index, code: this };
  }

  private get key(): { type: TypeMirror['id']; method: MethodId } {
    return { type: this.holder.id, method: this.id };
  }
}

export function isOutdatedPlace(location: Location | Place): boolean {
  return 'code' in location && location.code.isOutdated;
}

const mirrors = new WeakMap<object, Map<MethodId, MethodMirror>>();

type Identity = Pick<MethodInfo, 'owner' | 'id' | 'added'>;

function holderOf({ owner, added }: Identity): TypeMirror {
  return added?.holder ?? owner;
}

/** The one mirror of a method, until its class is redefined. */
export function codeOf(info: Identity): MethodMirror {
  const holder = holderOf(info);
  let known = mirrors.get(holder.definition);
  if (!known) mirrors.set(holder.definition, (known = new Map<MethodId, MethodMirror>()));
  let method = known.get(info.id);
  if (!method) known.set(info.id, (method = new MethodMirror(holder, info.id)));
  return method;
}
