// What a class's name means at the frame's line.
import { classDescriptor, packageOf, withoutPackage } from '../../../java/descriptors';
import { mapInOrder, PromiseCache } from '../../../util/async';
import { importedType, memberType, typeNamed } from '../../check/resolve/typeNames';
import type { Scope as JavaScope } from '../../check/scope';
import { classTypeOf, type Type } from '../../types';
import type { Library } from '../declarations/library';
import { builtinNamed, builtinOf, fromJvm } from '../types/builtins';
import { classType, type KClassType, type KType } from '../types/types';
import type { Facades } from './facades';
import type { FramePlace } from './place';
import { enclosingClasses } from './receivers';
import { defaultClass } from './standardLibrary';

/** A class that is not there costs a call each time that it is asked for. Hot code replace renews the methods. */
const resolved = new WeakMap<object, Map<string, KType>>();

export class ClassNames {
  private readonly asked = new PromiseCache<string, KType | undefined>();

  constructor(
    private readonly place: FramePlace,
    private readonly library: Library,
    private readonly facades: Facades,
    private readonly java: JavaScope,
  ) {}

  /** With its type parameters open. A name in lower case is taken for a package, since trying to load it would run code. */
  named(name: string): Promise<KType | undefined> {
    return this.asked.get(name, async () => {
      if (!/^\p{Lu}/u.test(withoutPackage(name))) return undefined;
      const { method } = this.place.frame;
      const known = resolved.get(method) ?? new Map<string, KType>();
      const key = `${await this.place.className()} ${name}`;
      const type = known.get(key) ?? (await (name.includes('.') ? this.qualified(name) : this.simple(name)));
      // A hover loads nothing, and so may have passed over the right class.
      if (type && !this.library.classes.caller.isReadOnly) resolved.set(method, known.set(key, type));
      return type;
    });
  }

  async nested(owner: KType, name: string): Promise<KType | undefined> {
    const builtin = builtinOf(owner);
    if (builtin) return this.builtin(`${builtin.name.replace(/.*\//, '')}.${name}`);
    return owner.kind === 'class'
      ? this.opened(await memberType(await this.library.mirrorOf(owner), name, this.java.env))
      : undefined;
  }

  private async builtin(name: string): Promise<KType | undefined> {
    const found = builtinNamed(name);
    return found && this.withParameters(classType(found.name));
  }

  private async opened(type: Type | undefined): Promise<KType | undefined> {
    const own = type && fromJvm(type);
    return own?.kind === 'class' ? this.withParameters({ ...own, isPlatform: false }) : undefined;
  }

  private async withParameters(type: KClassType): Promise<KType> {
    const { typeParameters } = await this.library.factsOf(type);
    return { ...type, args: typeParameters.map(({ name }) => ({ kind: 'parameter', name })) };
  }

  private async qualified(name: string): Promise<KType | undefined> {
    const builtin = /^kotlin(\.collections)?$/.test(packageOf(name))
      ? await this.builtin(withoutPackage(name))
      : undefined;
    return (
      builtin ??
      (await this.opened(await importedType(name, this.java.env))) ??
      this.alias(packageOf(name), withoutPackage(name))
    );
  }

  private async alias(packageName: string, name: string): Promise<KType | undefined> {
    if (/^(java|kotlin)\b/.test(packageName)) return undefined;
    const files = await this.facades.filesOf(await this.facades.inPackage(packageName, name, undefined), name);
    return files.map((file) => file.alias(name)).find(Boolean)?.type;
  }

  private async simple(name: string): Promise<KType | undefined> {
    const { place, library } = this;
    const [imports, file, packageName] = await Promise.all([place.imports(), place.file(), place.packageName()]);
    const imported = imports.find((each) => each.name === name);
    const builtin = (imported ?? file?.typeNames.includes(name)) ? undefined : await this.builtin(name);
    if (builtin) return builtin;
    for (const type of await enclosingClasses(place, library)) {
      const member = type.name.endsWith(`$${name}`)
        ? await this.withParameters({ ...type, isPlatform: false })
        : await this.nested(type, name);
      if (member) return member;
    }
    if (imported) return this.qualified(imported.path);
    const local = await this.localClass(name);
    const sibling = packageName ? `${packageName}.${name}` : name;
    const mirror = local ?? (await library.classes.find(classDescriptor(sibling)));
    const own =
      (mirror && (await this.opened(await classTypeOf(mirror)))) ??
      (await this.alias(packageName, name)) ??
      (await this.builtin(name));
    if (own) return own;
    const starred = imports.flatMap((each) => (each.name === undefined ? `${each.path}.${name}` : []));
    const found = (
      await mapInOrder([...starred, defaultClass(name) ?? []].flat(), (each) => this.qualified(each))
    ).find(Boolean);
    return found ?? this.opened(await typeNamed(name, this.java));
  }

  /** A class in a function has that function's name in its own, and the frame's class mentions it. */
  private async localClass(name: string): ReturnType<Library['classes']['find']> {
    const { classes } = this.library;
    const mentioned = (await classes.home.constantPool())?.classNames() ?? [];
    const outermost = (await this.place.className()).replace(/\$.*/, '');
    const [only, other] = mentioned.filter(
      (each) => each.startsWith(`${outermost}$`) && each.endsWith(`$${name}`) && /\$[a-z]/.test(each),
    );
    return only && !other ? classes.find(classDescriptor(only)) : undefined;
  }
}
