// A VM that is not HotSpot: 4-byte ids, JDWP 1.4, and no optional capabilities. It runs the one program below.
import { decode, encode } from '../../src/jdwp/codec';
import * as eventRequests from '../../src/jdwp/commands/eventRequests';
import * as objects from '../../src/jdwp/commands/objects';
import * as threads from '../../src/jdwp/commands/threads';
import * as types from '../../src/jdwp/commands/types';
import * as machine from '../../src/jdwp/commands/virtualMachine';
import { StepDepth, SuspendPolicy } from '../../src/jdwp/constants';
import { COMPOSITE_CODE, eventCode, eventSet } from '../../src/jdwp/events';
import { encodePacket, HANDSHAKE, PacketSplitter } from '../../src/jdwp/framing';
import { Deferred } from '../../src/util/async';
import { serve } from './jvm';

export const TINY_SOURCE = `package app;
public class Tiny {
    int size = 7;
    public static void main(String[] args) {
        Tiny tiny = new Tiny(); // @start
        int total = twice(21); // @call
        return; // @end
    }
    static int twice(int number) {
        int result = number * 2; // @twice
        return result; // @return
    }
}
`;

const SIZES = { field: 4, method: 4, object: 4, type: 4, frame: 4 };
const [INVALID_THREAD, INVALID_FRAME, NOT_IMPLEMENTED, ABSENT_INFORMATION] = [10, 30, 99, 101];
/** The high bit is set, which a signed read would get wrong. */
const [TINY, OBJECT, MAIN, TWICE, SIZE, THREAD, GROUP, INSTANCE] = [1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n].map(
  (id) => 0xf0000000n + id,
);
const COMMANDS = new Map(
  [eventRequests, objects, threads, types, machine]
    .flatMap(Object.values)
    .flatMap(Object.values)
    .map((command) => [command.code, command]),
);

const int = (value) => ({ tag: 'I', value });
const NULL = { tag: 'L', value: 0n };
const variable = (name, signature, slot, start) => ({ name, signature, slot, start, length: 30 - start });
const METHODS = new Map([
  [
    MAIN,
    {
      info: { name: 'main', signature: '([Ljava/lang/String;)V', modifiers: 9 },
      lines: [5, 6, 7],
      variables: [variable('tiny', 'Lapp/Tiny;', 1, 10), variable('total', 'I', 2, 20)],
    },
  ],
  [
    TWICE,
    {
      info: { name: 'twice', signature: '(I)I', modifiers: 8 },
      lines: [10, 11],
      variables: [variable('number', 'I', 0, 0), variable('result', 'I', 1, 10)],
    },
  ],
]);
const inMain = (index) => ({ method: MAIN, index, slots: [NULL, { tag: 'L', value: INSTANCE }, int(42)] });
const inTwice = (index) => ({ method: TWICE, index, slots: [int(21), int(42)] });
/** The stack at each line that the program runs, innermost frame first. A line has ten bytes of code. */
const RUN = [
  [inMain(0)],
  [inMain(10)],
  [inTwice(0), inMain(12)],
  [inTwice(10), inMain(12)],
  [inMain(15)],
  [inMain(20)],
];

const locationOf = ({ method, index }) => ({ typeTag: 1, type: TINY, method, index });
const refuse = (code) => {
  throw Object.assign(new Error('refused'), { code });
};

class ScriptedVm {
  /** The commands that came and that it does not have. */
  unknownCommands = new Set();
  finished = new Deferred();
  #requests = new Map();
  #lastRequest = 0;
  #position = -1;
  #suspensions = 1;
  #socket;

  constructor(claims) {
    this.claims = { signature: 'Lapp/Tiny;', sourceFile: 'Tiny.java', baseDir: '/', classPaths: [], ...claims };
  }

  accept(socket) {
    this.#socket = socket;
    const splitter = new PacketSplitter();
    let handshakeLeft = HANDSHAKE.length;
    socket.write(HANDSHAKE);
    this.#report(SuspendPolicy.all, [{ kind: 'vmStart', request: 0, thread: THREAD }]);
    socket.on('data', (chunk) => {
      const skipped = Math.min(handshakeLeft, chunk.length);
      handshakeLeft -= skipped;
      for (const packet of splitter.push(chunk.subarray(skipped))) this.#answer(packet);
    });
  }

  #answer({ id, code, data }) {
    const command = COMMANDS.get(code);
    const reply = { id, isReply: true, code: 0, data: Buffer.alloc(0) };
    try {
      const answer = this.#answers[command.name];
      if (!answer) this.unknownCommands.add(command.name);
      const result = answer ? answer(decode(command.request, data, SIZES, command.name)) : refuse(NOT_IMPLEMENTED);
      reply.data = encode(command.reply, result, SIZES);
    } catch (error) {
      if (typeof error.code !== 'number') throw error;
      reply.code = error.code;
    }
    this.#socket.write(encodePacket(reply));
    this.#run();
  }

  #run() {
    while (this.#suspensions === 0 && this.#position < RUN.length) {
      const stack = RUN[++this.#position];
      if (!stack) {
        this.#report(SuspendPolicy.none, [{ kind: 'vmDeath', request: 0 }]);
        this.#socket.end();
        return this.finished.resolve();
      }
      const hits = [...this.#requests].filter(([, request]) => this.#isHit(request, stack));
      if (hits.length === 0) continue;
      const policy = Math.max(...hits.map(([, request]) => request.policy));
      if (policy !== SuspendPolicy.none) this.#suspensions++;
      const location = locationOf(stack[0]);
      const kindOf = ({ step }) => (step ? 'step' : 'breakpoint');
      this.#report(
        policy,
        hits.map(([request, asked]) => ({ kind: kindOf(asked), request, thread: THREAD, location })),
      );
      for (const [id, { count }] of hits) if (count) this.#requests.delete(id);
    }
  }

  #isHit({ eventKind, locationOnly, step, from }, stack) {
    const [{ method, index }] = stack;
    if (eventKind === eventCode('breakpoint'))
      return locationOnly.location.method === method && locationOnly.location.index === index;
    if (!step || stack.length < from.length) return !!step;
    return (
      index % 10 === 0 &&
      (step.depth === StepDepth.into || (step.depth === StepDepth.over && stack.length === from.length))
    );
  }

  #report(policy, events) {
    const data = encode(eventSet, { policy, events }, SIZES);
    this.#socket.write(encodePacket({ id: 0, isReply: false, code: COMPOSITE_CODE, data }));
  }

  get #stack() {
    return RUN[this.#position] ?? [];
  }

  get #classes() {
    const loaded = (type, signature) => ({ typeTag: 1, type, signature, status: 7 });
    return [loaded(TINY, this.claims.signature), loaded(OBJECT, 'Ljava/lang/Object;')];
  }

  #frame(id) {
    return this.#stack[Number(id) - 100 * this.#position - 1] ?? refuse(INVALID_FRAME);
  }

  #suspend = () => void this.#suspensions++;
  #resume = () => void (this.#suspensions = Math.max(0, this.#suspensions - 1));

  #answers = {
    'VirtualMachine.IDSizes': () => SIZES,
    'VirtualMachine.Version': () => ({
      description: '',
      jdwpMajor: 1,
      jdwpMinor: 4,
      vmVersion: '1.4.2',
      vmName: 'Tiny VM',
    }),
    // A source map needs the thirteenth flag.
    'VirtualMachine.CapabilitiesNew': () =>
      this.claims.smap ? Array.from({ length: 32 }, (_, at) => at === 12) : refuse(NOT_IMPLEMENTED),
    'VirtualMachine.Capabilities': () => [],
    'VirtualMachine.AllClasses': () => this.#classes,
    'VirtualMachine.ClassesBySignature': (wanted) => this.#classes.filter(({ signature }) => signature === wanted),
    'VirtualMachine.AllThreads': () => [THREAD],
    'VirtualMachine.TopLevelThreadGroups': () => [GROUP],
    'VirtualMachine.ClassPaths': () => ({ ...this.claims, bootClassPaths: [] }),
    'VirtualMachine.Suspend': this.#suspend,
    'VirtualMachine.Resume': this.#resume,
    'VirtualMachine.HoldEvents': () => {},
    'VirtualMachine.Dispose': () => {
      this.#requests.clear();
      this.#suspensions = 0;
    },
    'EventRequest.Set': ({ eventKind, policy, modifiers }) => {
      // Later versions added the event kinds from 42 to 46, and the modifiers that are named here.
      const filters = Object.fromEntries(modifiers.map((each) => [each.kind, each]));
      // HotSpot denies that it has this filter, though it does, so a debugger has to try it.
      if (filters.sourceNameMatch) refuse(NOT_IMPLEMENTED);
      if ((eventKind > 41 && eventKind < 90) || filters.platformThreadsOnly) {
        this.unknownCommands.add(`EventRequest.Set ${eventKind} ${Object.keys(filters)}`);
        refuse(NOT_IMPLEMENTED);
      }
      this.#requests.set(++this.#lastRequest, { eventKind, policy, ...filters, from: this.#stack });
      return this.#lastRequest;
    },
    'EventRequest.Clear': ({ request }) => void this.#requests.delete(request),
    'ReferenceType.Signature': (id) => this.#classes.find(({ type }) => type === id).signature,
    'ReferenceType.ClassLoader': () => 0n,
    'ReferenceType.Modifiers': () => 1,
    'ReferenceType.Status': () => 7,
    'ReferenceType.Interfaces': () => [],
    'ReferenceType.SourceFile': (type) => (type === TINY ? this.claims.sourceFile : refuse(ABSENT_INFORMATION)),
    'ReferenceType.SourceDebugExtension': (type) => (type === TINY ? this.claims.smap : refuse(ABSENT_INFORMATION)),
    'ReferenceType.Fields': (type) => (type === TINY ? [{ id: SIZE, name: 'size', signature: 'I', modifiers: 0 }] : []),
    'ReferenceType.Methods': (type) => (type === TINY ? [...METHODS].map(([id, { info }]) => ({ id, ...info })) : []),
    'ClassType.Superclass': (type) => (type === TINY ? OBJECT : 0n),
    'Method.LineTable': ({ method }) => ({
      start: 0,
      end: 29,
      lines: METHODS.get(method).lines.map((line, at) => ({ index: 10 * at, line })),
    }),
    'Method.VariableTable': ({ method }) => ({ argumentSlots: 1, variables: METHODS.get(method).variables }),
    'ObjectReference.ReferenceType': (object) => ({ typeTag: 1, type: object === INSTANCE ? TINY : OBJECT }),
    'ObjectReference.GetValues': ({ fields }) => fields.map(() => int(7)),
    'ObjectReference.DisableCollection': () => {},
    'ObjectReference.EnableCollection': () => {},
    'ThreadReference.Name': (thread) => (thread === THREAD ? 'main' : refuse(INVALID_THREAD)),
    'ThreadReference.Suspend': this.#suspend,
    'ThreadReference.Resume': this.#resume,
    'ThreadReference.Status': () => ({ status: 1, suspended: Math.min(1, this.#suspensions) }),
    'ThreadReference.SuspendCount': () => this.#suspensions,
    'ThreadReference.ThreadGroup': () => GROUP,
    'ThreadReference.FrameCount': () => this.#stack.length,
    'ThreadReference.Frames': ({ start, count }) =>
      this.#stack
        .map((frame, depth) => ({ id: BigInt(100 * this.#position + depth + 1), location: locationOf(frame) }))
        .slice(start, count < 0 ? undefined : start + count),
    'ThreadGroupReference.Name': () => 'main',
    'ThreadGroupReference.Children': () => ({ threads: [THREAD], groups: [] }),
    'StackFrame.GetValues': ({ frame, slots }) => slots.map(({ slot }) => this.#frame(frame).slots[slot]),
    'StackFrame.ThisObject': () => NULL,
  };
}

/** It waits for a debugger before its first line. `claims` replaces what it says of its class and its paths. */
export async function scriptedVm(claims = {}) {
  const vm = new ScriptedVm(claims);
  const { port } = await serve((socket) => vm.accept(socket));
  return Object.assign(vm, { port });
}
