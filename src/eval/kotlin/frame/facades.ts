// Finds the classes that have a package's top-level declarations. Nothing in the JVM lists them.
import { classDescriptor, packageOf, typeName } from '../../../java/descriptors';
import { facadeOf } from '../../../java/source/kotlin/kotlinMains';
import type { Reference } from '../../../jdwp/values';
import type { SourceFile } from '../../../sources/sourceFile';
import { mapInOrder, PromiseCache } from '../../../util/async';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import { ifUnanswered } from '../../classes';
import type { Target } from '../../run/target';
import type { Callable } from '../declarations/declarations';
import { javaClass } from '../declarations/javaClass';
import { metadataOf, type FileFacts } from '../declarations/kotlinClass';
import type { Library } from '../declarations/library';
import type { KType } from '../types/types';
import type { FramePlace } from './place';
import { libraryFacades } from './standardLibrary';

const searched = new WeakMap<object, Map<string, string>>();

function declaresAtTop({ code }: SourceFile, name: string | undefined): boolean {
  const heads = code.match(/^(?:[\w@]+ +)*(?:fun|va[lr]|typealias)\b[^\n=({]*/gm) ?? [];
  return heads.some(
    (head) => name === undefined || head.split(/[^\p{ID_Continue}]+/u).includes(name) || head.includes(`\`${name}\``),
  );
}

export class Facades {
  private readonly sources = new PromiseCache<string, readonly SourceFile[]>();

  constructor(
    private readonly place: FramePlace,
    private readonly library: Library,
    private readonly target: Target,
  ) {}

  /** The files that may declare the name, or with none, anything. */
  async inPackage(packageName: string, name: string | undefined, extended: KType | undefined): Promise<TypeMirror[]> {
    const above = extended?.kind === 'class' ? await this.library.supertypes(extended) : [];
    const listed = libraryFacades(
      packageName,
      name,
      above.map((each) => each.name.replace(/.*\//, '')),
    );
    return this.load(listed ?? (await this.candidates(packageName, name)));
  }

  /** With no source there are no imports, and the files that the class uses stand in for them. */
  async mentioned(): Promise<string[]> {
    const { home } = this.library.classes;
    const [pool, smap] = await Promise.all([home.constantPool(), home.smap()]);
    const names = [...(pool?.classNames() ?? []), ...(smap?.files ?? []).map(({ className }) => className)];
    return names
      .map((each) => each.replace(/__.*/, ''))
      .filter((each) => each.endsWith('Kt') && !each.startsWith('kotlin.jvm.internal'));
  }

  /** Has the program look through the package's class files. */
  async search(packageName: string, name: string): Promise<TypeMirror[]> {
    const { target } = this;
    const { home } = target.classes;
    const known = searched.get(home.definition) ?? new Map<string, string>();
    const key = `${packageName}/${name}`;
    const ask = async (): Promise<string> => {
      const args = await Promise.all([
        home.classObject(),
        target.pins.newString(packageName.replaceAll('.', '/')),
        target.pins.newString(name),
      ]);
      return target.vm.strings.whole((await target.callExtra('KotlinFiles', 'mentioning', ...args)) as Reference);
    };
    const found = known.get(key) ?? (await ask().catch(ifUnanswered));
    if (found !== undefined) searched.set(home.definition, known.set(key, found));
    return this.load(found?.match(/.+/g)?.map((each) => typeName(`L${each};`)) ?? []);
  }

  private async candidates(packageName: string, name: string | undefined): Promise<string[]> {
    const { place } = this;
    const [files, mentioned, own] = await Promise.all([
      this.sources.get(packageName, () => place.sources.kotlinFilesOf(packageName)),
      this.mentioned(),
      place.className(),
    ]);
    const declaring = files.filter((file) => declaresAtTop(file, name)).map((file) => file.qualify(facadeOf(file)));
    return [own.replace(/\$.*/, ''), ...declaring, ...mentioned].filter((each) => packageOf(each) === packageName);
  }

  private async load(classNames: readonly string[]): Promise<TypeMirror[]> {
    const { classes } = this.library;
    return (await Promise.all([...new Set(classNames)].map((each) => classes.find(classDescriptor(each))))).filter(
      (each) => each !== undefined,
    );
  }

  /** The parts that mention the name. Their constant pools tell, which takes no call. */
  async filesOf(facades: readonly TypeMirror[], name: string | undefined): Promise<FileFacts[]> {
    const { classes } = this.library;
    const partsOf = async (facade: TypeMirror): Promise<(TypeMirror | undefined)[]> => {
      const [file, name, pool] = await Promise.all([facade.sourceFile(), facade.name(), facade.constantPool()]);
      // A facade names a source only if it has just one part.
      const hasParts = !file || pool?.classNames().some((each) => each.startsWith(`${name}__`));
      const parts = hasParts ? (await metadataOf(classes, facade))?.parts : undefined;
      return parts ? Promise.all(parts.map((part) => classes.find(`L${part};`, facade))) : [facade];
    };
    const parts = (await Promise.all(facades.map(partsOf))).flat().filter((part) => part !== undefined);
    const [pools] = await Promise.all([
      Promise.all(parts.map((part) => part.constantPool())),
      ...parts.map((part) => part.sourceFile()),
    ]);
    const wanted = parts.filter(
      (part, at) => name === undefined || part.view !== undefined || pools[at]?.hasText((text) => text === name),
    );
    return (await Promise.all(wanted.map((part) => this.factsOf(part)))).flat();
  }

  private async factsOf(part: TypeMirror): Promise<FileFacts[]> {
    const metadata = await metadataOf(this.library.classes, part);
    if (metadata) return metadata.file ? [metadata.file] : [];
    const facts = await javaClass(part);
    const named = async (name: string): Promise<Callable[]> =>
      (await facts.named(name)).filter(({ isStatic, isProperty }) => isStatic && isProperty);
    return [{ ...facts, named, alias: () => undefined }];
  }

  async declarations(facades: readonly TypeMirror[], name: string): Promise<Callable[]> {
    return (await mapInOrder(await this.filesOf(facades, name), (file) => file.named(name))).flat();
  }
}
