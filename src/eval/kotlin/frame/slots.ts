// Where the JVM keeps what Kotlin's source calls a variable or a `this`.
import { rootOf } from '../../../java/classfile/kotlinVariables';
import { typeName } from '../../../java/descriptors';
import { sourceNameOf, type SourceName } from '../../../java/kotlinNames';
import type { Frame } from '../../../vm/threads/frame';
import { innermostOf, LevelFrame } from '../../../vm/threads/levelFrames';
import type { LocalVariable } from '../../../vm/types/methodMirror';
import { isStatic, isSynthetic, memberNamed, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { parseGeneric } from '../../genericSignature';
import type { Expr } from '../../tree';
import { classTypeOf, fromDescriptor, type Type } from '../../types';
import { CONTINUATION } from '../declarations/suspendCalls';

export interface Slot {
  readonly source: SourceName;
  readonly place: Expr;
  /** With its type arguments, where the class file has them. */
  readonly type: Type;
  /** Set if it is declared in this frame, and not captured. */
  readonly variable?: LocalVariable;
  /** For a receiver, what may follow `this@`. */
  readonly label?: string;
}

const MAX_OUTER = 8;
const SCOPE = 'Lkotlinx/coroutines/CoroutineScope;';
/** The source has no object for these: each is a lambda. */
const LAMBDA_CLASS =
  /^kotlin\.(jvm\.internal\.(Lambda|FunctionReferenceImpl)|coroutines\.jvm\.internal\.BaseContinuationImpl)$/;

async function isLambdaClass(type: TypeMirror): Promise<boolean> {
  return (await type.lineageNames()).some((name) => LAMBDA_CLASS.test(name));
}

/** The outermost first. */
export async function slotsOf(frame: Frame, classes: Classes): Promise<Slot[]> {
  const [variables, info, row] = await Promise.all([frame.variables(), frame.method.info(), innermostOf(frame)]);
  const { home } = classes;
  const level = row instanceof LevelFrame ? row.level : undefined;
  const root = level && rootOf(level).kind;
  const generic = parseGeneric(info?.generic, home)?.parameters ?? [];
  const parameters = ((await frame.method.variables()) ?? [])
    .filter(({ start, name }) => start === 0 && name !== 'this')
    .sort((a, b) => a.slot - b.slot);

  const [homeName, methods] = await Promise.all([home.name(), home.methods()]);
  const isValueClass = methods.some(({ name }) => name === 'unbox-impl');

  const own = variables.map((variable): Slot => {
    // So Kotlin 1 names the `this` of a value class.
    const source: SourceName =
      variable.name === 'arg0' && variable.slot === 0 && isValueClass
        ? { kind: 'instance', valueClass: homeName }
        : sourceNameOf(variable.name);
    const erasure = fromDescriptor(variable.signature, home);
    const written =
      variable.start === 0 && generic.length === parameters.length
        ? generic[parameters.findIndex(({ slot }) => slot === variable.slot)]
        : undefined;
    let around = level;
    while (around && !around.variables.some(({ slot }) => slot === variable.slot)) around = around.enclosing;
    const isCaptured = source.kind === 'variable' && variable.name.startsWith('$');
    return {
      source,
      place: { kind: 'frameLocal', variable, type: erasure },
      type: parseGeneric(variable.generic, home)?.types[0] ?? written ?? erasure,
      variable: isCaptured ? undefined : variable,
      label: source.kind === 'receiver' ? (source.label ?? around?.name) : undefined,
    };
  });
  const type = await classTypeOf(home);
  const self: Slot = { source: { kind: 'instance' }, place: { kind: 'given', name: 'this', type }, type };
  const hasSelf =
    root !== 'function' && info !== undefined && !isStatic(info) && (await frame.thisObject()) !== undefined;
  // A lambda's parameters have the object of its class after the receivers that it captured.
  const isOuter = ({ variable }: Slot): boolean => /^this\$\d/.test(variable?.name ?? '');
  const all = [...(hasSelf ? [self] : []), ...own.filter(isOuter), ...own.filter((slot) => !isOuter(slot))];
  const expanded = await Promise.all(
    all.map((slot) => withCaptured(slot, classes, slot === self && root === 'lambda', 0)),
  );
  const hasReceiver = own.some(({ source }) => source.kind === 'receiver');
  const scope = hasSelf && !hasReceiver ? await unusedScope(self, home) : [];
  return [...expanded.flat(), ...scope];
}

/** What `field` means in an accessor. */
export async function backingField(frame: Frame, { home }: Classes): Promise<Slot | undefined> {
  const [, stem] = /^(?:get|set|is)(\p{Lu}[^-$]*)/u.exec((await frame.method.info())?.name ?? '') ?? [];
  const field =
    stem &&
    (await home.fields()).find(({ name }) =>
      [stem, `is${stem}`, stem.charAt(0).toLowerCase() + stem.slice(1)].includes(name),
    );
  if (!field) return undefined;
  const target: Expr | undefined = isStatic(field)
    ? undefined
    : { kind: 'given', name: 'this', type: await classTypeOf(home) };
  const erasure = fromDescriptor(field.signature, home);
  return {
    source: sourceNameOf('field'),
    place: { kind: 'field', target, field, type: erasure },
    type: parseGeneric(field.generic, home)?.types[0] ?? erasure,
  };
}

/** A suspend function is given its continuation, and a suspend lambda is its own. */
export async function continuationOf(frame: Frame, { home }: Classes): Promise<Expr | undefined> {
  const variable = (await frame.liveVariables()).findLast(
    ({ name, signature }) => /^\$(continuation|completion)$/.test(name) && signature === CONTINUATION,
  );
  if (variable) return { kind: 'frameLocal', variable, type: fromDescriptor(CONTINUATION, home) };
  const isOwn = (await frame.method.info())?.name === 'invokeSuspend' && (await frame.thisObject()) !== undefined;
  return isOwn ? { kind: 'given', name: 'this', type: await classTypeOf(home) } : undefined;
}

/** The block of a coroutine builder drops its receiver if it does not use it. That is the coroutine, which it completes. */
async function unusedScope(self: Slot, home: TypeMirror): Promise<Slot[]> {
  if (!(await home.generic()).includes(`/SuspendLambda;Lkotlin/jvm/functions/Function2<${SCOPE}`)) return [];
  const field = memberNamed(await home.allFields(), 'completion');
  const type = fromDescriptor(SCOPE, home);
  const operand: Expr = { kind: 'field', target: self.place, field, type: fromDescriptor(field.signature, home) };
  return [{ source: { kind: 'receiver', label: undefined }, place: { kind: 'cast', operand, type }, type }];
}

/** An object comes after what it has captured. With `isHidden`, the source does not have it. */
async function withCaptured(slot: Slot, classes: Classes, isHidden: boolean, hops: number): Promise<Slot[]> {
  const { source, place, type } = slot;
  const mirror =
    source.kind === 'instance' && type.kind === 'class' && !source.valueClass
      ? (type.mirror ?? (await classes.loaded(type.descriptor, type.seenFrom)))
      : undefined;
  if (!mirror || hops === MAX_OUTER) return [slot];
  const fields = (await mirror.fields()).filter(
    (field) => isSynthetic(field) && !isStatic(field) && /^(\$|this\$\d)/.test(field.name),
  );
  const captured = fields
    .sort((a, b) => Number(b.name.startsWith('this')) - Number(a.name.startsWith('this')))
    .map((field) => {
      const [erasure, named] = [fromDescriptor(field.signature, mirror), sourceNameOf(field.name)];
      const inner: Slot = {
        source: named,
        place: { kind: 'field', target: place, field, type: erasure },
        type: parseGeneric(field.generic, mirror)?.types[0] ?? erasure,
        label: named.kind === 'receiver' ? named.label : undefined,
      };
      return withCaptured(inner, classes, false, hops + 1);
    });
  const label = typeName(await mirror.signature()).replace(/^.*[.$]\d*/, '');
  return [
    ...(await Promise.all(captured)).flat(),
    ...(isHidden || (await isLambdaClass(mirror)) ? [] : [{ ...slot, label }]),
  ];
}
