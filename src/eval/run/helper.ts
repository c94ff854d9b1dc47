// The debugger's own few classes in the target (jvm/runtime), in a class loader of their own.
import { STRING } from '../../java/descriptors';
import { jvmFile } from '../../java/jvmFiles';
import { int, type Primitive } from '../../java/primitives';
import { isJdwpError } from '../../jdwp/errors';
import { asObject, isPrimitive, NULL, type Reference, type Value } from '../../jdwp/values';
import { Archive } from '../../sources/library/archive';
import { PromiseCache } from '../../util/async';
import { required } from '../../util/errors';
import { checkedCall, Thrown, type Call } from '../../vm/calls/calls';
import type { PinSet } from '../../vm/heap/pins';
import { memberNamed, type MethodInfo, type TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { Classes } from '../classes';
import { methodLink } from '../compile/links';
import { fromDescriptor } from '../types';

/** As many as Members.call has, the receiver included. */
export const MAX_RELAYED_ARGUMENTS = 6;
const ROOM_CHECK = 'jvmdebug/NoRoom.class';
/** Those that most programs never need. */
const EXTRAS = 'jvmdebug/kotlin/';
const LOADER = 'Ljava/security/SecureClassLoader;';
const FULL_HEAP = "The JVM's heap is nearly full";
const SHORTAGES: Partial<Record<string, string>> = {
  'java.lang.OutOfMemoryError': FULL_HEAP,
  'java.lang.StackOverflowError': "The thread's stack is nearly full",
};

export class Helper {
  private readonly links = new PromiseCache<string, Value>();

  private readonly extras = new PromiseCache<string, TypeMirror>();

  private constructor(
    private readonly loader: Reference,
    private readonly members: TypeMirror,
    readonly program: TypeMirror,
  ) {}

  /** `lasting` keeps the loader for as long as the debugger is attached. */
  static async install(classes: Classes, lasting: PinSet): Promise<Helper> {
    const { vm, caller } = classes;
    const { pins } = caller;
    const classFiles = (await runtimeClasses()).filter(([name]) => !name.startsWith(EXTRAS));
    const load = (descriptor: string): Promise<TypeMirror> => classes.mirror(fromDescriptor(descriptor));
    const [loaderType, lookupType] = (await Promise.all(
      [LOADER, 'Ljava/lang/invoke/MethodHandles$Lookup;', '[B'].map(load),
    )) as [TypeMirror, TypeMirror, TypeMirror];
    const create = await loaderType.findMethod('<init>', '(Ljava/lang/ClassLoader;)V');
    const loader = required(
      asObject(await pins.keepNew(() => caller.invoke({ method: create, args: [NULL] }))),
      'class loader',
    );
    const defineClass = async ([name, classFile]: [string, Buffer]): Promise<[string, TypeMirror]> => [
      name,
      await defineIn(loader, classFile, classes),
    ];

    const [, room] = await defineClass(
      required(
        classFiles.find(([name]) => name === ROOM_CHECK),
        ROOM_CHECK,
      ),
    );
    await classes.initialize(room);
    await caller.invoke({ method: await methodNamed(room, 'check'), args: [] });
    const defined = await Promise.all(classFiles.filter(([name]) => name !== ROOM_CHECK).map(defineClass));
    const [members, program] = ['Members', 'Program'].map((name) =>
      required(new Map(defined).get(`jvmdebug/${name}.class`), name),
    ) as [TypeMirror, TypeMirror];
    await Promise.all([members, program, lookupType].map((type) => classes.initialize(type)));
    const trusted = memberNamed(await lookupType.fields(), 'IMPL_LOOKUP');
    await caller.invoke({
      method: await methodNamed(members, 'start'),
      args: [await vm.heap.field(undefined, trusted)],
    });
    await lasting.keep(loader);
    return new Helper(loader, members, program);
  }

  /** A class of the package that is sent only when it is needed. */
  extra(simpleName: string, classes: Classes): Promise<TypeMirror> {
    return this.extras
      .get(simpleName, async () => {
        const classFile = new Map(await runtimeClasses()).get(`${EXTRAS}${simpleName}.class`);
        return defineIn(this.loader, required(classFile, simpleName), classes);
      })
      .then(async (type) => (await classes.initialize(type), type));
  }

  /**
   * Makes the call from Java code that leaves its result, or its exception, in `keep`. Undefined if there is no room to
   * link it, and then it has not been made.
   */
  async relay(unchecked: Call, keep: Reference, classes: Classes): Promise<Value | undefined> {
    const { vm, caller } = classes;
    const { method, receiver, args, nonVirtual } = await checkedCall(vm.types, unchecked);
    const { text } = methodLink(method, nonVirtual);
    const linking = this.links.get(`${classes.home.id} ${method.owner.id} ${text}`, async () => {
      const [link, ...linkArgs] = await Promise.all([
        methodNamed(this.members, 'link'),
        method.owner.classObject(),
        caller.pins.newString(text),
        classes.home.classObject(),
      ]);
      return caller.invoke({ method: link, args: linkArgs });
    });
    const member = await linking.catch(async (error: Error) =>
      (await shortageIn(vm, error)) ? undefined : Promise.reject(error),
    );
    if (!member) return undefined;
    const given = receiver ? [receiver, ...args] : args;
    const all = Array.from({ length: MAX_RELAYED_ARGUMENTS }, (_, position) => given[position] ?? NULL);
    const objects = all.map((value) => (isPrimitive(value) ? NULL : value));
    const bits = all.map((value): Value => ({ tag: 'J', value: isPrimitive(value) ? bitsOf(value) : 0n }));
    return caller.invoke({
      method: await methodNamed(this.members, 'call'),
      args: [keep, member, ...objects, ...bits],
    });
  }
}

async function defineIn(loader: Reference, classFile: Buffer, classes: Classes): Promise<TypeMirror> {
  const { vm, caller } = classes;
  const [loaderType, bytesType] = (await Promise.all(
    [LOADER, '[B'].map((each) => classes.mirror(fromDescriptor(each))),
  )) as [TypeMirror, TypeMirror];
  const method = await loaderType.findMethod('defineClass', `(${STRING}[BII)Ljava/lang/Class;`);
  const bytes = [...new Int8Array(classFile)].map((value): Value => ({ tag: 'B', value }));
  const array = await caller.pins.newArray(bytesType, bytes.length);
  await vm.heap.setElements(array, 0, bytes);
  const classObject = await caller.invoke({ method, receiver: loader, args: [NULL, array, int(0), int(bytes.length)] });
  return vm.types.reflectedBy(classObject as Reference);
}

/** What the JVM is short of, if that is why the helper failed. It may do better the next time. */
export async function shortageIn(vm: Vm, error: unknown): Promise<string | undefined> {
  if (isJdwpError(error, 'OUT_OF_MEMORY')) return FULL_HEAP;
  if (!(error instanceof Thrown)) return undefined;
  const name = await (await vm.types.of(error.exception)).name();
  if (name !== 'jvmdebug.NoRoom') return SHORTAGES[name];
  const message = required(asObject(await vm.heap.namedField(error.exception, 'detailMessage')), 'message');
  return (await vm.strings.excerpt(message, 100)).text;
}

async function runtimeClasses(): Promise<[string, Buffer][]> {
  const jar = required(await Archive.open(jvmFile('runtime.jar')), jvmFile('runtime.jar'));
  const names = jar.names().filter((name) => name.endsWith('.class'));
  return names.map((name) => [name, required(jar.read(name), name)]);
}

export async function methodNamed(type: TypeMirror, name: string): Promise<MethodInfo> {
  return memberNamed(await type.methods(), name);
}

function bitsOf({ tag, value }: Primitive): bigint {
  return tag === 'F' || tag === 'D' ? (new BigInt64Array(Float64Array.of(value).buffer)[0] as bigint) : BigInt(value);
}
