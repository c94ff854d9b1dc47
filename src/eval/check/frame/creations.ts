// Where the code of a lambda or a local class is made into an object.
import type { Instruction } from '../../../java/classfile/bytecode';
import type { ConstantPool } from '../../../java/classfile/constantPool';
import { parseMethodDescriptor } from '../../../java/descriptors';
import { filterAsync, mapInOrder } from '../../../util/async';
import { isInScope, codeOf, type LocalVariable, type MethodMirror } from '../../../vm/types/methodMirror';
import { isLambdaBody, isStatic, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';

/** The other uses of `invokedynamic` in Java, and the links of a rewritten edit. */
const NO_LAMBDA = /^(makeConcat\w*|typeSwitch|enumSwitch|\w+:.*)$/;

/** An instruction that makes the object. */
export interface Creation {
  readonly info: MethodInfo;
  readonly method: MethodMirror;
  readonly index: number;
  /** It makes a lambda around the code, and not the code's own object. */
  readonly isOuter?: boolean;
}

/** A field's initializer is compiled into each constructor, but has none of its parameters. */
export async function variablesAt({ method, index, info }: Creation): Promise<LocalVariable[]> {
  const [variables = [], lines, line = 0] = await Promise.all([
    method.variables(),
    method.lines(),
    method.lineAt(index),
  ]);
  const isInitializer = info.name === '<init>' && (line < (lines[0]?.line ?? 0) || line > (lines.at(-1)?.line ?? 0));
  return variables.filter((each) => isInScope(each, index) && !(isInitializer && each.start === 0));
}

function hostName({ name, compiledName }: MethodInfo): string {
  const host = (compiledName ?? name).replace(/^lambda\$|(\$[\da-f]{8})?\$\d+$/g, '');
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
  wanted: (instruction: Instruction, pool: ConstantPool | undefined) => boolean,
): Promise<Creation[]> {
  const found = methods.map(async (info) => {
    const method = codeOf(info);
    const [code, pool] = await Promise.all([method.instructions(), method.constantPool()]);
    return code.filter((each) => wanted(each, pool)).map(({ index }) => ({ info, method, index }));
  });
  return (await Promise.all(found)).flat();
}

/**
 * The agent does not tell which lambda an instruction makes. So these are the last ones before the lambda's first line
 * that capture what it takes, and then those that make the lambdas around it.
 */
export async function lambdaCreations(lambda: MethodInfo, seen: readonly MethodInfo[] = []): Promise<Creation[]> {
  const [hosts, start = 0] = await Promise.all([
    hostsOf(lambda),
    codeOf(lambda).lineAt(0),
    codeOf(lambda).constantPool(),
  ]);
  const { parameters } = parseMethodDescriptor(lambda.signature);
  const captures = ({ name, constant = 0 }: Instruction, pool: ConstantPool | undefined): boolean => {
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
  const [methods, className] = await Promise.all([outer.methods(), type.name(), outer.constantPool()]);
  const makesIt = ({ name, constant }: Instruction, pool: ConstantPool | undefined): boolean =>
    name === 'new' && pool?.className(constant) === className;
  return withOuterCreations(await instructionsIn(methods, makesIt), []);
}

async function withOuterCreations(sites: readonly Creation[], seen: readonly MethodInfo[]): Promise<Creation[]> {
  const lambdas = [...new Set(sites.map(({ info }) => info))].filter(isLambdaBody);
  const all = [
    ...sites,
    ...(await mapInOrder(lambdas, (lambda) => lambdaCreations(lambda, [...seen, ...lambdas])))
      .flat()
      .map((site) => ({ ...site, isOuter: true })),
  ];
  // One that may be either counts as outer.
  return all.filter(
    (site, at) => all.findLastIndex(({ method, index }) => method === site.method && index === site.index) === at,
  );
}
