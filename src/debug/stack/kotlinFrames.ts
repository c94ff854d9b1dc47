// What Kotlin's frames are called in the Call Stack.
import type { Level } from '../../java/classfile/kotlinVariables';
import { Access, isCopiedClass, parameterList, withoutPackage } from '../../java/descriptors';
import { homeOf, unmangled } from '../../java/kotlinNames';
import { isStatic, type MethodInfo, type TypeMirror } from '../../vm/types/typeMirror';
import { isLambdaClass } from '../values/kotlin/lambdaClasses';

const LAMBDA = /^(.+?)\$lambda[$-]\d/;
const CONTINUATION = /Lkotlin\/coroutines\/Continuation;(?=\))/;

function lambdaIn(lambdaClass: string, isQualified: boolean): string {
  const { className, functionName } = homeOf(lambdaClass);
  const shown = isQualified ? className : withoutPackage(className);
  return `lambda in ${functionName ? `${shown}.${functionName}` : shown}`;
}

/** `className` is that of the level's source. */
export function levelName({ kind, name, lambdaClass }: Level, className: string, isQualified: boolean): string {
  if (kind === 'lambda') return `${lambdaClass ? lambdaIn(lambdaClass, false) : 'lambda'} [inlined]`;
  return `${isQualified ? `${className}.` : ''}${name} [inlined]`;
}

export async function functionName(info: MethodInfo, isQualified: boolean): Promise<string> {
  const { owner, name, signature } = info;
  const [className, lineage] = await Promise.all([owner.name(), owner.lineageNames()]);
  const shown = isQualified ? className : withoutPackage(className);
  const isSuspendLambda = lineage.some((each) => /^kotlin\.coroutines\..*SuspendLambda$/.test(each));
  if (name === 'invokeSuspend' && isSuspendLambda) return `suspend ${lambdaIn(className, isQualified)}`;
  const resumed = name === 'invokeSuspend' && !isCopiedClass(className) && /^(.*)\$([^$]+)\$\d+$/.exec(shown);
  if (resumed) return `${resumed[1]}.${resumed[2]} [resuming]`;

  const copiedFrom = isCopiedClass(className) && className.split('$$inlined$').at(-1)?.split('$')[0];
  if (copiedFrom && !LAMBDA.test(name)) return `${unmangled(copiedFrom)}.${plainName(name, false)} [inlined]`;

  if (!isStatic(info) && name !== '<init>' && (await isLambdaClass(owner))) return lambdaIn(className, isQualified);
  const [, around] = LAMBDA.exec(name) ?? [];
  if (around) return `lambda in ${shown}.${await enclosingName(owner, around)}`;
  const [, defaulted] = /^(.+)\$default$/.exec(name) ?? [];
  if (defaulted) return `${shown}.${plainName(defaulted, false)} [default arguments]`;
  if (name.startsWith('access$')) return `${shown}.${plainName(name.slice('access$'.length), false)} [accessor]`;
  const isLocal = isStatic(info) && (info.modifiers & Access.private) !== 0;
  // A local function takes what it captures as parameters too.
  const parameters = isLocal && name.includes('$') ? '' : `(${parameterList(signature.replace(CONTINUATION, ''))})`;
  return `${shown}.${plainName(name, isLocal)}${parameters}`;
}

/** After a `$` comes the name of a local function, or else that of a module or of something that the compiler made. */
function plainName(name: string, isLocal: boolean): string {
  const parts = name.split('$').filter((part) => !/^\d*$/.test(part));
  return (isLocal ? parts : parts.slice(0, 1)).map(unmangled).join('.') || name;
}

/** In the name of a lambda's method, `_` stands for each character that Java does not allow. */
async function enclosingName(owner: TypeMirror, written: string): Promise<string> {
  const [first = '', ...locals] = written.split('$');
  const method = (await owner.methods()).find(({ name }) => name.replace(/[^\p{ID_Continue}$]/gu, '_') === first);
  const name = method?.name ?? first.replace(/_delegate$/, '');
  return method ? plainName([name, ...locals].join('$'), true) : name;
}
