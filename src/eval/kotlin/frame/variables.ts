// The frame's variables as its source has them: with their full types, and out of the boxes that the compiler adds.
import { OBJECT } from '../../../java/descriptors';
import { unmangled } from '../../../java/kotlinNames';
import { int } from '../../../java/primitives';
import { lazy } from '../../../util/async';
import { innermostOf } from '../../../vm/threads/levelFrames';
import type { MethodMirror } from '../../../vm/types/methodMirror';
import { memberNamed } from '../../../vm/types/typeMirror';
import { ifUnanswered } from '../../classes';
import { constant, type Expr } from '../../tree';
import { descriptorOf, fromDescriptor, OBJECT_TYPE, type Type } from '../../types';
import { callOn } from '../calls/members';
import { NULL } from '../check/branches';
import type { Scope } from '../check/scope';
import { callOf, isUnboxedAs, methodOf, passed, wrappedBy } from '../conversions';
import { metadataOf } from '../declarations/kotlinClass';
import type { Library } from '../declarations/library';
import { OutOfReach } from '../problems';
import { fromJvm, referenceTypeOf, tagOf } from '../types/builtins';
import { ANY, classType, hasUnknown, STAR, substitute, UNKNOWN, type KType } from '../types/types';
import type { KValue } from '../values';
import type { FramePlace } from './place';
import { backingField, type Slot } from './slots';
import { typedOnly, type SourceTypes } from './sourceTypes';

const REF = /^Lkotlin\/jvm\/internal\/Ref\$\w+Ref;$/;
/** What the compiler names a function that takes or gives a value class, and an unsigned number in the source. */
const [MANGLED, UNSIGNED] = [/^\w+-(impl|[\w-]{7})$/, /\d[uU]L?\b/];

/** Checking a declaration takes calls. Hot code replace renews the methods. */
const exactTypes = new WeakMap<MethodMirror, Map<string, KType | undefined>>();

/** A boxed number may be null, and a type parameter of the code around is not known. */
export async function erasedType(type: Type, library: Library): Promise<KType> {
  const known = await library.filled(substitute(fromJvm(type), new Map()));
  return type.kind === 'class' && tagOf(known) ? { ...known, isNullable: true, isPlatform: false } : known;
}

export class FrameVariables {
  constructor(
    private readonly place: FramePlace,
    private readonly library: Library,
    private readonly source: () => Promise<SourceTypes | undefined>,
  ) {}

  async names(): Promise<string[]> {
    return (await this.place.slots()).flatMap(({ source }) => (source.kind === 'variable' ? source.name : []));
  }

  async named(name: string, scope: Scope): Promise<KValue | undefined> {
    const { typingAt } = scope.state;
    const declared = typingAt === undefined ? undefined : await this.inSource(name, typingAt);
    if (declared) return declared;
    const slot =
      (await this.place.slots()).findLast(({ source }) => source.kind === 'variable' && source.name === name) ??
      (name === 'field' ? await backingField(this.place.frame, this.library.classes) : undefined);
    if (slot?.source.kind === 'variable')
      return slot.source.isDelegate ? this.delegated(name, slot, scope) : this.valueOf(name, slot);
    if (typingAt === undefined && (await this.isInSource(name)))
      throw new OutOfReach(
        `${name} is out of reach: the code here does not capture it or no longer keeps it. Use it in the code here, or choose the frame that declares it.`,
      );
    return undefined;
  }

  private async isInSource(name: string): Promise<boolean> {
    const source = await this.source();
    if (!source) return false;
    const offset = source.startOf(await this.place.line());
    return name === 'it'
      ? (await source.implicitTypes(offset, offset))?.length === 1
      : Boolean(source.declaration(name, offset));
  }

  private async inSource(name: string, offset: number): Promise<KValue | undefined> {
    const source = await this.source();
    if (name === 'it') return typedOnly((await source?.implicitTypes(offset, offset))?.[0] ?? UNKNOWN);
    const declaration = source?.declaration(name, offset);
    return declaration && typedOnly((await source?.typeOf(name, declaration)) ?? UNKNOWN);
  }

  /** `name` is undefined for a receiver. */
  async valueOf(name: string | undefined, slot: Slot): Promise<KValue> {
    const { library } = this;
    const { classes } = library;
    const [place, form] = await this.withoutRef(slot);
    const { valueClass } = slot.source;
    const erasure = valueClass
      ? await library.filled(classType(valueClass.replaceAll('.', '/')))
      : await erasedType(form, library);
    const written = name === undefined ? undefined : await this.sourceType(name, slot, place.type, erasure);
    const type = written ?? (valueClass ? undefined : await this.parameterType(name, slot)) ?? erasure;
    const isUnboxed = Boolean(valueClass) || (await this.wrapsAs(type, place));
    const assign = async (value: KValue): Promise<Expr> => ({
      kind: 'assign',
      target: place,
      value: await passed(classes, value, isUnboxed ? type : ANY, place.type),
      type: place.type,
    });
    const declaration = name === undefined ? undefined : await this.declarationOf(name, slot);
    return {
      expr: place,
      type,
      isUnboxed,
      assign,
      isVar: declaration ? declaration.kind === 'var' : name === 'it' ? false : undefined,
    };
  }

  /** A function with a value class in its signature has a mangled name, and its metadata tells which parameter that is. */
  private async parameterType(name: string | undefined, { variable, source }: Slot): Promise<KType | undefined> {
    const { classes } = this.library;
    const info = await this.place.frame.method.info();
    if (!info || !variable || !MANGLED.test(info.name) || (await innermostOf(this.place.frame)).inlined)
      return undefined;
    const metadata = await metadataOf(classes, classes.home);
    const own = unmangled(info.name);
    const declared = (await (metadata?.class ?? metadata?.file)?.named(own))?.find(({ method }) => method === info);
    const isReceiver = source.kind === 'receiver' && source.label === own;
    const found = isReceiver ? declared?.receiver : declared?.parameters.find((each) => each.name === name)?.type;
    const type = found && substitute(found, new Map());
    return type && (await wrappedBy(classes, type)) === variable.signature ? type : undefined;
  }

  /** A `var` that a lambda captures is in a box that both share. */
  private async withoutRef({ place, type }: Slot): Promise<[Expr, Type]> {
    if (!REF.test(descriptorOf(type)) || type.kind !== 'class') return [place, type];
    const field = memberNamed(await (await this.library.classes.mirror(type)).fields(), 'element');
    const own = fromDescriptor(field.signature);
    return [
      { kind: 'field', target: place, field, type: own },
      type.args[0] ?? (own.kind === 'primitive' ? own : { kind: 'dynamic' }),
    ];
  }

  private async declarationOf(name: string, { variable }: Slot): Promise<ReturnType<SourceTypes['declaration']>> {
    const source = await this.source();
    const line = variable && variable.start > 0 ? await this.place.lineBefore(variable.start) : await this.place.line();
    const here = await this.place.line();
    // A suspend function restores its variables at its first line.
    const atStart =
      line <= here && !(await this.place.isSuspending())
        ? source?.declaration(name, source.startOf(line + 1))
        : undefined;
    return (
      atStart ?? source?.declaration(name, source.startOf(here)) ?? source?.declaration(name, source.startOf(here + 1))
    );
  }

  private readonly mayHaveValueClasses = lazy(async (): Promise<boolean> => {
    const [pool, source] = await Promise.all([this.library.classes.home.constantPool(), this.source()]);
    return Boolean(pool?.hasText((text) => MANGLED.test(text))) || UNSIGNED.test(source?.file.code ?? '');
  });

  /** It counts only if it fits the class file's, since the file may have been edited. */
  private async sourceType(name: string, slot: Slot, form: Type, erasure: KType): Promise<KType | undefined> {
    const source = await this.source();
    if (!source) return undefined;
    const { method, location } = this.place.frame;
    const known = exactTypes.get(method) ?? new Map<string, KType | undefined>();
    const key = `${location.index} ${name} ${slot.variable?.slot}`;
    if (known.has(key)) return known.get(key);
    const isVague = hasUnknown(erasure) || descriptorOf(form) === OBJECT || (await this.mayHaveValueClasses());
    const declaration = await this.declarationOf(name, slot);
    const line = await this.place.line();
    const implicit =
      name === 'it' && isVague && !declaration
        ? await source.implicitTypes(source.startOf(line), source.startOf(line + 1))
        : [];
    const declared = declaration && (await source.typeOf(name, declaration, !isVague));
    const fitting: KType[] = [];
    for (const type of declared ? [declared] : (implicit ?? []))
      if (await this.fits(type, form, slot).catch(ifUnanswered)) fitting.push(type);
    const [only] =
      fitting.length === 1 && !(fitting[0] && hasUnknown(fitting[0]) && !hasUnknown(erasure)) ? fitting : [];
    // A hover reads no metadata, and may not have come as far.
    if (!this.library.classes.caller.isReadOnly) exactTypes.set(method, known.set(key, only));
    return only;
  }

  private async fits(type: KType, form: Type, { place }: Slot): Promise<boolean> {
    if (type.kind !== 'class') return false;
    if (form.kind === 'primitive' && tagOf(type)) return tagOf(type) === form.tag;
    const isErased =
      REF.test(descriptorOf(place.type)) ||
      (form.kind === 'class' && form.descriptor === OBJECT && place.kind === 'field');
    const own = [type, ...(type.also ?? [])].some((part) => descriptorOf(referenceTypeOf(part)) === descriptorOf(form));
    return (
      own ||
      (isErased && form.kind !== 'primitive') ||
      (await wrappedBy(this.library.classes, type)) === descriptorOf(form)
    );
  }

  private async wrapsAs(type: KType, place: Expr): Promise<boolean> {
    const wrapped = isUnboxedAs(type, descriptorOf(place.type))
      ? await wrappedBy(this.library.classes, type)
      : undefined;
    // In the box of a captured `var`, what would be ambiguous is boxed.
    return (
      wrapped !== undefined &&
      (wrapped === descriptorOf(place.type) ? !(type.isNullable && wrapped === OBJECT) : wrapped.length > 1)
    );
  }

  /** The value that the delegate gives, as the compiled code asks for it. */
  private async delegated(name: string, slot: Slot, scope: Scope): Promise<KValue> {
    const { classes } = this.library;
    const delegate = { ...(await this.valueOf(name, slot)), assign: undefined };
    const create = await methodOf(
      classes,
      'Lkotlin/jvm/internal/MutablePropertyReference0Impl;',
      '<init>(Ljava/lang/Class;',
    );
    const owner: Expr = {
      kind: 'classObject',
      of: fromDescriptor(await classes.home.signature(), classes.home),
      type: OBJECT_TYPE,
    };
    const property = {
      expr: callOf(create, undefined, [owner, constant(name), constant(''), constant(int(0))]),
      type: classType('kotlin/reflect/KProperty', STAR),
    };
    const value = await callOn(delegate, 'getValue', [NULL, property], 0, scope);
    return {
      ...value,
      isVar: delegate.isVar,
      assign: async (given) => (await callOn(delegate, 'setValue', [NULL, property, given], 0, scope)).expr,
    };
  }
}
