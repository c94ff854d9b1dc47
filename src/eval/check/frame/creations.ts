// Where the code of a lambda or a local class was made into an object, and the frame that did it.
import { isInvoke, isReturn, type Instruction } from '../../../java/classfile/bytecode';
import type { ConstantPool } from '../../../java/classfile/constantPool';
import { parseMethodDescriptor, slotsOf } from '../../../java/descriptors';
import type { Value } from '../../../jdwp/values';
import { filterAsync, mapInOrder } from '../../../util/async';
import type { Frame } from '../../../vm/threads/frame';
import { codeOf, type LocalVariable, type MethodMirror } from '../../../vm/types/methodMirror';
import { isLambdaBody, isStatic, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';

/** A stream or a framework puts a few dozen frames between a lambda and its creator. */
const MAX_FRAMES = 300;
/** The other uses of `invokedynamic` in Java. */
const NO_LAMBDA = /^(makeConcat\w*|typeSwitch|enumSwitch)$/;

/** An instruction that makes the object. */
export interface Creation {
  readonly info: MethodInfo;
  readonly method: MethodMirror;
  readonly index: number;
}

export async function variablesAt({ method, index }: Creation): Promise<LocalVariable[]> {
  return ((await method.variables()) ?? []).filter(({ start, length }) => start <= index && index < start + length);
}

function hostName({ name }: MethodInfo): string {
  const host = name.replace(/^lambda\$|(\$[\da-f]{8})?\$\d+$/g, '');
  return host === 'new' ? '<init>' : host === 'static' ? '<clinit>' : host;
}

/** The methods in which a lambda may be written. Java 8 does not name them in a lambda within a lambda. */
export async function hostsOf(lambda: MethodInfo): Promise<MethodInfo[]> {
  const wanted = hostName(lambda);
  const mayHost = (method: MethodInfo): boolean =>
    isLambdaBody(method)
      ? [wanted, hostName(method)].includes('null') || hostName(method) === wanted
      : method.name === wanted;
  return (await lambda.owner.methods()).filter((method) => method.id !== lambda.id && mayHost(method));
}

async function instructionsIn(
  methods: readonly MethodInfo[],
  wanted: (instruction: Instruction) => boolean,
): Promise<Creation[]> {
  const found = methods.map(async (info) => {
    const method = codeOf(info);
    return (await method.instructions()).filter(wanted).map(({ index }) => ({ info, method, index }));
  });
  return (await Promise.all(found)).flat();
}

/**
 * The agent does not tell which lambda an instruction makes. So these are the last ones before the lambda's first line
 * that capture what it takes, and then those that make the lambdas around it.
 */
export async function lambdaCreations(lambda: MethodInfo, seen: readonly MethodInfo[] = []): Promise<Creation[]> {
  const [hosts, pool, start = 0] = await Promise.all([
    hostsOf(lambda),
    lambda.owner.constantPool(),
    codeOf(lambda).lineAt(0),
  ]);
  const { parameters } = parseMethodDescriptor(lambda.signature);
  const captures = ({ name, constant = 0 }: Instruction): boolean => {
    const site = name === 'invokedynamic' ? pool?.member(constant) : undefined;
    if (!site || NO_LAMBDA.test(site.name)) return false;
    const given = parseMethodDescriptor(site.descriptor).parameters;
    const rest = isStatic(lambda) ? given : given[0] === lambda.owner.knownSignature ? given.slice(1) : undefined;
    return rest?.every((descriptor, position) => descriptor === parameters[position]) ?? false;
  };
  const sites = await instructionsIn(
    hosts.filter((host) => !seen.includes(host)),
    captures,
  );
  const lines = await Promise.all(sites.map(async ({ method, index }) => (await method.lineAt(index)) ?? 0));
  const last = Math.max(...lines.filter((line) => line <= start));
  const nearest = sites.filter((_, position) => lines[position] === last);
  // The first statement of its own body may hold another lambda, which has taken the place.
  const isInside = async ({ info, method }: Creation): Promise<boolean> =>
    isLambdaBody(info) && ((await method.lineAt(0)) ?? 0) >= start;
  const inside = (await filterAsync(nearest, isInside)).map(({ info }) => info);
  const earlier = inside.length > 0 ? await lambdaCreations(lambda, [...seen, ...inside]) : [];
  return withOuterCreations([...nearest, ...earlier], [...seen, lambda]);
}

export async function classCreations(type: TypeMirror, outer: TypeMirror): Promise<Creation[]> {
  const [methods, pool, className] = await Promise.all([outer.methods(), outer.constantPool(), type.name()]);
  const makesIt = ({ name, constant }: Instruction): boolean =>
    name === 'new' && pool?.className(constant) === className;
  return withOuterCreations(await instructionsIn(methods, makesIt), []);
}

async function withOuterCreations(sites: readonly Creation[], seen: readonly MethodInfo[]): Promise<Creation[]> {
  const lambdas = [...new Set(sites.map(({ info }) => info))].filter(isLambdaBody);
  const all = [
    ...sites,
    ...(await mapInOrder(lambdas, (lambda) => lambdaCreations(lambda, [...seen, ...lambdas]))).flat(),
  ];
  return all.filter(
    (site, at) => all.findIndex(({ method, index }) => method === site.method && index === site.index) === at,
  );
}

/**
 * The frame below `frame` that has made its lambda or object, with the site at which it did. Another call of the same
 * method has other values, so a frame counts only if the object has stayed with it, and it holds what was `captured`.
 */
export async function creatorOf(
  frame: Frame,
  sites: readonly Creation[],
  captured: ReadonlyMap<string, Value>,
): Promise<{ frame: Frame; site: Creation } | undefined> {
  const below = sites.length > 0 ? await frame.thread.affordableFrames(frame.depth + 1, MAX_FRAMES) : [];
  const found: { frame: Frame; site: Creation }[] = [];
  for (const other of below) {
    // In a recursion through this code, the frames further down belong to its earlier rounds.
    if (other.method === frame.method && found.length > 0) break;
    const own = sites.filter(({ method, index }) => method === other.method && index < other.location.index);
    const site = (await filterAsync(own, (each) => hasKept(other, each))).at(-1);
    if (site && (await agrees(other, site, captured))) found.push({ frame: other, site });
  }
  return found.length === 1 ? found[0] : undefined;
}

async function agrees(frame: Frame, site: Creation, captured: ReadonlyMap<string, Value>): Promise<boolean> {
  const [then, now, self] = await Promise.all([variablesAt(site), frame.variables(), frame.thisObject()]);
  const shared = now.filter((variable) => then.includes(variable) && captured.has(variable.name));
  const values = await Promise.all(shared.map((variable) => frame.get(variable)));
  const isSameObject = !self || !captured.has('this') || captured.get('this')?.value === self.value;
  return isSameObject && shared.every(({ name }, at) => Object.is(captured.get(name)?.value, values[at]?.value));
}

/** Whether the statement that made the object is still running, or has put it into a local variable or that one's object. */
async function hasKept(frame: Frame, { method, index, info }: Creation): Promise<boolean> {
  const [code, pool] = await Promise.all([method.instructions(), method.owner.constantPool()]);
  const ends = code.filter((each, position) => endsStatement(each, code[position - 1], pool));
  const end = ends.find((each) => each.index > index);
  if (!end || frame.location.index <= end.index || end.name.startsWith('astore')) return true;
  const first = code.find((each) => each.index === (ends.findLast((other) => other.index < index)?.next ?? 0));
  const parameterSlots = parseMethodDescriptor(info.signature).parameters.reduce((sum, each) => sum + slotsOf(each), 0);
  return first?.name.startsWith('aload') === true && (first.slot ?? 0) >= parameterSlots + (isStatic(info) ? 0 : 1);
}

function endsStatement(
  instruction: Instruction,
  before: Instruction | undefined,
  pool: ConstantPool | undefined,
): boolean {
  const called = (each: Instruction | undefined): { name: string; descriptor: string } | undefined =>
    each && isInvoke(each) ? pool?.member(each.constant ?? 0) : undefined;
  const call = called(instruction);
  if (call) return call.descriptor.endsWith('V') && call.name !== '<init>';
  // A method reference tests its receiver for null, and an array is filled, within an expression.
  if (instruction.name.startsWith('pop')) return !/^(requireNonNull|getClass)$/.test(called(before)?.name ?? '');
  return isReturn(instruction) || /^([ilfda]store|put(field|static)|athrow)/.test(instruction.name);
}
