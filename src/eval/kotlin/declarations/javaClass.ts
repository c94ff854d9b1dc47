// Kotlin's view of a class with no metadata at hand: Java's classes, and Kotlin's own in a hover.
import { Access, parseMethodDescriptor } from '../../../java/descriptors';
import { isStatic, isSynthetic, type FieldInfo, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import { parseGeneric, type Formal } from '../../genericSignature';
import { classTypeOf, descriptorOf, fromDescriptor, partsOfType } from '../../types';
import { fromJvm } from '../types/builtins';
import { UNIT, type KClassType, type KType, type TypeParameter } from '../types/types';
import { CONSTRUCTOR, type Callable, type ClassFacts } from './declarations';
import { callGetter, callMethod, readField, writeField } from './jvmMembers';

export async function javaClass(mirror: TypeMirror): Promise<ClassFacts> {
  const [generic, superclass, interfaces, modifiers, fields, signature] = await Promise.all([
    mirror.generic(),
    mirror.superclass(),
    mirror.interfaces(),
    mirror.modifiers(),
    mirror.fields(),
    mirror.signature(),
  ]);
  const { formals = [], types = [] } = parseGeneric(generic, mirror) ?? {};
  const above = await Promise.all([...(superclass ? [superclass] : []), ...interfaces].map(classTypeOf));
  const typeParameters = formals.map(typeParameterOf);
  const self = selfType(mirror, signature, typeParameters);
  const holds = (name: string, type: string): boolean =>
    fields.some((each) => isStatic(each) && each.name === name && each.signature === type);
  const isJdkInternal = signature.startsWith('Ljava/') && !(modifiers & Access.public);
  const isInner = fields.some(({ name }) => name.startsWith('this$'));
  return {
    typeParameters,
    supertypes: above.map((raw) => {
      const written = types.find((each) => descriptorOf(each) === raw.descriptor);
      return fromJvm({ ...raw, args: written?.kind === 'class' ? written.args : [] }) as KClassType;
    }),
    isFinal: (modifiers & Access.final) !== 0,
    isInner,
    isObject: holds('INSTANCE', signature) && (await isKotlin(mirror)),
    companion: holds('Companion', signature.replace(/;$/, '$$Companion;')) ? 'Companion' : undefined,
    async named(name) {
      const methods = (await mirror.methods()).filter((method) => !isSynthetic(method));
      const functions = methods
        .filter((method) => method.name === name)
        .map((method) =>
          name === CONSTRUCTOR ? constructorOf(method, self, typeParameters, isInner) : functionOf(method),
        );
      const all = [...functions, ...(await propertiesOf(name, mirror, methods, fields))];
      return isJdkInternal ? all.map((each) => ({ ...each, isPrivate: true })) : all;
    },
    async names() {
      const members = [...(await mirror.methods()), ...fields].filter((each) => !isSynthetic(each));
      const offered = signature.startsWith('Ljava/')
        ? members.filter(({ modifiers }) => modifiers & Access.public)
        : members;
      return offered.flatMap(({ name }) => [
        name,
        name.replace(/^get([A-Z])/, (_, first: string) => first.toLowerCase()),
      ]);
    },
  };
}

export async function isKotlin(mirror: TypeMirror): Promise<boolean> {
  return !(await mirror.signature()).startsWith('Ljava/') && mirror.isKotlin();
}

export function selfType(mirror: TypeMirror, signature: string, parameters: readonly TypeParameter[]): KClassType {
  const args = parameters.map(({ name }): KType => ({ kind: 'parameter', name }));
  return {
    ...(fromJvm({ kind: 'class', descriptor: signature, args: [], mirror, seenFrom: mirror }) as KClassType),
    args,
    isPlatform: false,
  };
}

function typeParameterOf({ name, bound }: Formal): TypeParameter {
  return { name, bounds: (bound.kind === 'class' ? partsOfType(bound) : [bound]).map(fromJvm) };
}

export function functionOf(method: MethodInfo): Callable {
  const { owner, modifiers } = method;
  const erased = parseMethodDescriptor(method.signature);
  const generic = parseGeneric(method.generic, owner);
  // The generic signature of a constructor leaves out what the compiler adds.
  const offset = erased.parameters.length - (generic?.parameters.length ?? 0);
  const parameters = erased.parameters.map((each, at) =>
    fromJvm(generic?.parameters[at - offset] ?? fromDescriptor(each, owner)),
  );
  const returns = fromJvm(generic?.types[0] ?? fromDescriptor(erased.returns, owner));
  const isVararg = (at: number): boolean => at === parameters.length - 1 && (modifiers & Access.varargs) !== 0;
  return {
    name: method.name,
    typeParameters: generic?.formals.map(typeParameterOf) ?? [],
    parameters: parameters.map((type, at) => ({ name: '', type, isVararg: isVararg(at) })),
    returns,
    isStatic: isStatic(method),
    isFromJava: true,
    isPrivate: isHidden(method),
    method,
    lower: (use) =>
      callMethod({ ...use, dispatch: isStatic(method) ? undefined : use.dispatch }, method, { parameters, returns }),
  };
}

function isHidden({ modifiers, owner }: MethodInfo | FieldInfo): boolean {
  return owner.knownSignature?.startsWith('Ljava/') ? !(modifiers & Access.public) : (modifiers & Access.private) !== 0;
}

function constructorOf(
  method: MethodInfo,
  self: KClassType,
  ofClass: readonly TypeParameter[],
  isInner: boolean,
): Callable {
  const plain = functionOf(method);
  const parameters = plain.parameters.slice(isInner ? 1 : 0);
  return {
    ...plain,
    typeParameters: [...ofClass, ...plain.typeParameters],
    parameters,
    returns: self,
    lower: (use) => callMethod(use, method, { parameters: parameters.map(({ type }) => type), returns: self }),
  };
}

/** A field that the class offers comes before a getter, and that before a field that it hides. */
async function propertiesOf(
  name: string,
  mirror: TypeMirror,
  methods: readonly MethodInfo[],
  fields: readonly FieldInfo[],
): Promise<Callable[]> {
  const isFlag = /^is[^a-z]/.test(name);
  const stem = isFlag ? name.slice(2) : name.charAt(0).toUpperCase() + name.slice(1);
  // `getURL` is `url`, and Kotlin adds a hash or a module's name to some.
  const spellings = (method: MethodInfo, prefix: string): boolean => {
    const own = method.name.replace(/[-$].*/, '');
    const rest = own.slice(prefix.length);
    return (
      own.startsWith(prefix) && (rest === stem || rest.replace(/^[A-Z]+(?![a-z])/, (run) => run.toLowerCase()) === name)
    );
  };
  const takes = ({ signature }: MethodInfo): number => parseMethodDescriptor(signature).parameters.length;
  const field = fields.find((each) => each.name === name);
  const found = methods.find(
    (each) => spellings(each, isFlag ? 'is' : 'get') && takes(each) === 0 && !each.signature.endsWith('V'),
  );
  const getter = found && (!isStatic(found) || (await isKotlin(mirror))) ? found : undefined;
  const setter = methods.find((each) => spellings(each, 'set') && takes(each) === 1);
  const all = [
    ...(field ? [fieldProperty(field)] : []),
    ...(getter ? [accessorProperty(name, getter, setter, field)] : []),
  ];
  return field && (isHidden(field) || (await isKotlin(mirror))) ? all.reverse() : all;
}

function fieldProperty(field: FieldInfo): Callable {
  const { name, owner, modifiers } = field;
  const returns = fromJvm(parseGeneric(field.generic, owner)?.types[0] ?? fromDescriptor(field.signature, owner));
  return {
    ...{ name, isProperty: true, typeParameters: [], parameters: [], returns },
    isStatic: isStatic(field),
    isFromJava: true,
    isPrivate: isHidden(field),
    isVar: !(modifiers & Access.final),
    lower: (use) => readField(use, field, returns),
    assign: (use, value) => writeField(use, field, returns, value),
  };
}

function accessorProperty(
  name: string,
  getter: MethodInfo,
  setter: MethodInfo | undefined,
  field: FieldInfo | undefined,
): Callable {
  const plain = functionOf(getter);
  const { returns } = plain;
  return {
    ...plain,
    name,
    isProperty: true,
    isVar: setter !== undefined,
    lower: (use) => callGetter(use, getter, { parameters: [], returns }),
    assign: setter
      ? async (use, value) => (await functionOf(setter).lower({ ...use, args: [value], returns: UNIT })).expr
      : field && ((use, value) => writeField(use, field, returns, value)),
  };
}
