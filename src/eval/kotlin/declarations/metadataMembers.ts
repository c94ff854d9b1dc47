// Functions, constructors and properties as Kotlin's metadata has them. The numbers are those of its messages' fields.
import type { Message } from '../../../java/kotlin/protobuf';
import { codeOf } from '../../../vm/types/methodMirror';
import { isSynthetic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import { Problem } from '../../problem';
import { descriptorOf, fromDescriptor } from '../../types';
import { passed, received } from '../conversions';
import { referenceTypeOf, tagOf } from '../types/builtins';
import { UNIT, UNKNOWN, type KClassType, type KType, type TypeParameter } from '../types/types';
import { CONSTRUCTOR, type Callable, type Parameter, type Use } from './declarations';
import { callGetter, callMethod, readField, writeField, type Declared } from './jvmMembers';
import { JVM_EXTENSION, type TypeReader } from './metadataTypes';
import { callSuspending, currentContext, isPlainRunBlocking, runBlocking } from './suspendCalls';

/** The class or file in which the declarations stand. */
export interface Container {
  readonly mirror: TypeMirror;
  readonly methods: readonly MethodInfo[];
  readonly types: TypeReader;
  readonly self?: KClassType;
  /** For a value class, the property that it wraps. */
  readonly wrapped?: string;
}

const Flag = { hasDefault: 1 << 1, isVar: 1 << 8, isSuspend: 1 << 13 } as const;
const [PUBLIC_FUNCTION, PUBLIC_PROPERTY] = [6, 518];

function isPrivate(flags: number, { mirror }: Container): boolean {
  const visibility = (flags >> 1) & 7;
  return (
    visibility === 1 || visibility === 4 || (visibility === 0 && Boolean(mirror.knownSignature?.startsWith('Lkotlin')))
  );
}

/** The metadata leaves out a descriptor that follows from the classes' names. */
function usualDescriptor(type: KType): string {
  if (type.kind === 'class' && type.name === UNIT.name) return 'V';
  return tagOf(type) ?? descriptorOf(referenceTypeOf(type));
}

function methodFor(
  container: Container,
  written: Message | undefined,
  name: string,
  { receiver, parameters, returns }: Declared,
): MethodInfo | undefined {
  const [jvmName, descriptor] = [1, 2]
    .map((field) => written?.number(field))
    .map((index) => (index === undefined ? index : container.types.text(index)));
  const signature =
    descriptor ??
    `(${[...(receiver ? [receiver] : []), ...parameters].map(usualDescriptor).join('')})${usualDescriptor(returns)}`;
  return container.methods.find((each) => each.name === (jvmName ?? name) && each.signature === signature);
}

function parametersOf(declaration: Message, field: number, types: TypeReader): Parameter[] {
  return declaration.messages(field).map((each) => ({
    name: types.name(each),
    type: types.all(each, 3, 5)[0] ?? UNKNOWN,
    hasDefault: Boolean((each.number(1) ?? 0) & Flag.hasDefault),
    isVararg: types.all(each, 4, 6).length > 0,
  }));
}

export function functionIn(container: Container, declaration: Message): Callable[] {
  const types = container.types.inside(declaration, 4);
  const flags = declaration.number(9) ?? PUBLIC_FUNCTION;
  const name = types.name(declaration);
  const parameters = parametersOf(declaration, 6, types);
  const [[receiver], [returns = UNKNOWN]] = [types.all(declaration, 5, 8), types.all(declaration, 3, 7)];
  const declared = { owner: container.self, receiver, parameters: parameters.map(({ type }) => type), returns };
  const method = methodFor(container, declaration.message(JVM_EXTENSION), name, declared);
  const isReified = declaration.messages(4).some((each) => each.number(3));
  // One that is kept only for old binaries is synthetic.
  if (!method || (isSynthetic(method) && !isReified)) return [];
  const hasContext = [10, 13].some((field) => declaration.messages(field).length > 0);
  const lower: Callable['lower'] = async (use) => {
    if (hasContext) throw new Problem(use.at, `Calling ${name} is not supported, since it has context parameters.`);
    if (isReified) await refuseIfReifies(use, name, method);
    if (flags & Flag.isSuspend) return callSuspending(use, name, method, declared);
    return isPlainRunBlocking(use, method) ? runBlocking(use) : callMethod(use, method, declared);
  };
  return [
    {
      name,
      typeParameters: types.parameters(declaration, 4),
      receiver,
      parameters,
      returns,
      isPrivate: isPrivate(flags, container),
      method,
      lower,
    },
  ];
}

/** The compiled method throws where the compiler would have put in the type. */
async function refuseIfReifies({ at }: Use, name: string, method: MethodInfo): Promise<void> {
  const code = await codeOf(method).instructions();
  const pool = await method.owner.constantPool();
  const isMarker = (index = 0): boolean =>
    /^(reifiedOperationMarker|needClassReification)$/.test(pool?.member(index).name ?? '');
  if (code.some((each) => each.name === 'invokestatic' && isMarker(each.constant)))
    throw new Problem(
      at,
      `Calling ${name} is not supported, since it has a reified type parameter. Use an overload that takes a Class.`,
    );
}

export function constructorIn(
  container: Container,
  declaration: Message,
  self: KClassType,
  typeParameters: readonly TypeParameter[],
): Callable[] {
  const parameters = parametersOf(declaration, 2, container.types);
  const declared = { parameters: parameters.map(({ type }) => type), returns: self };
  const method = methodFor(container, declaration.message(JVM_EXTENSION), CONSTRUCTOR, { ...declared, returns: UNIT });
  if (!method) return [];
  const lower: Callable['lower'] = (use) => callMethod(use, method, declared);
  return [
    {
      name: CONSTRUCTOR,
      typeParameters,
      parameters,
      returns: self,
      isPrivate: isPrivate(declaration.number(1) ?? PUBLIC_FUNCTION, container),
      lower,
    },
  ];
}

export function propertyIn(container: Container, declaration: Message): Callable[] {
  const types = container.types.inside(declaration, 4);
  const flags = declaration.number(11) ?? PUBLIC_PROPERTY;
  const name = types.name(declaration);
  const [[receiver], [returns = UNKNOWN]] = [types.all(declaration, 5, 10), types.all(declaration, 3, 9)];
  const declared = { owner: container.self, receiver, parameters: [], returns };
  const [storage, getter, setter] = [1, 3, 4].map((field) => declaration.message(JVM_EXTENSION)?.message(field));
  const get = getter && methodFor(container, getter, '', declared);
  const set = setter && methodFor(container, setter, '', declared);
  if (get && isSynthetic(get)) return [];
  const storedAs = storage?.number(1);
  const field = (use: Use): Promise<FieldInfo> =>
    fieldFor(container, use, storedAs === undefined ? name : types.text(storedAs));

  const lower: Callable['lower'] = async (use) => {
    if (name === 'coroutineContext' && !container.self && !receiver) return currentContext(use);
    if (name !== container.wrapped || !use.dispatch || !container.self)
      return get ? callGetter(use, get, declared) : readField(use, await field(use), returns);
    const { signature, owner } = await field(use);
    return received(
      await passed(use.classes, use.dispatch, container.self, fromDescriptor(signature, owner)),
      returns,
      use.returns,
    );
  };
  const assign: Callable['assign'] = async (use, value) =>
    set
      ? (await callMethod({ ...use, args: [value] }, set, { ...declared, parameters: [returns], returns: UNIT })).expr
      : writeField(use, await field(use), returns, value);
  return [
    {
      ...{
        name,
        isProperty: true,
        typeParameters: types.parameters(declaration, 4),
        receiver,
        parameters: [],
        returns,
        lower,
      },
      isPrivate: isPrivate(flags, container),
      isVar: Boolean(flags & Flag.isVar),
      assign: set || (storage && storedAs === undefined) ? assign : undefined,
    },
  ];
}

/** A companion's fields are in the class around it, and a constant of a facade's part in the facade. */
async function fieldFor({ mirror }: Container, { classes, at }: Use, name: string): Promise<FieldInfo> {
  const inside = async (type: TypeMirror | undefined): Promise<FieldInfo | undefined> =>
    (await type?.fields())?.find((each) => each.name === name);
  const outer = (await mirror.signature()).replace(/\$[^$]*$|__.*/, ';');
  const field = (await inside(mirror)) ?? (await inside(await classes.find(outer, mirror)));
  if (!field) throw new Problem(at, `The class file has neither a field nor a getter for ${name}.`);
  return field;
}
