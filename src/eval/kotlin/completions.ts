// What may follow Kotlin's text before the cursor.
import { kotlinCodeOnly } from '../../java/source/kotlin/kotlinCode';
import { typedName } from '../../java/source/sourceHeader';
import { mapInOrder } from '../../util/async';
import { Cancelled } from '../../util/errors';
import { ifUnanswered } from '../classes';
import type { Completion } from '../completions';
import { memberNames } from './calls/members';
import { qualifierOf } from './calls/names';
import { objectOf } from './declarations/objects';
import type { Scope } from './check/scope';
import { checkStatements } from './check/statements';
import { describe, type Callable } from './declarations/declarations';
import { intrinsics } from './declarations/intrinsics';
import type { FrameSite } from './frame/frameSite';
import { DEFAULT_PACKAGES } from './frame/standardLibrary';
import type { Node } from './syntax/ast';
import { parseKotlin } from './syntax/parser';
import { builtinOf } from './types/builtins';
import { show, type KType } from './types/types';

const KEYWORDS = ['this', 'null', 'true', 'false', 'if', 'when', 'is', 'in', 'as', 'val', 'var'];
/** Stands for the word being typed. */
const CURSOR = '_cursor_';

/** Checks the text with its brackets closed, and looks at what is in reach when the checker comes to the cursor. */
export async function completeKotlin(before: string, site: FrameSite): Promise<Completion[] | undefined> {
  const prefix = typedName(before);
  const head = before.slice(0, before.length - prefix.length);
  const code = kotlinCodeOnly(`${head}x`);
  if (!code.endsWith('x')) return [];
  const open: string[] = [];
  for (const [bracket] of code.matchAll(/[([{}\])]/g))
    if ('([{'.includes(bracket)) open.unshift(')]}'.charAt('([{'.indexOf(bracket)));
    else open.shift();

  let found: Completion[] | undefined;
  const matches = (name: string): boolean =>
    name.toLowerCase().startsWith(prefix.toLowerCase()) && /^[\p{L}_][\p{L}\d_]*$/u.test(name);
  const spy = async (node: Node, scope: Scope): Promise<void> => {
    if (!('name' in node) || node.name !== CURSOR) return;
    found = await new Offers(site, scope.inner({ spy: undefined }), matches).at(node);
    throw new Cancelled('The cursor has been reached.');
  };
  const check = async (): Promise<unknown> => {
    const script = parseKotlin(head + CURSOR + open.join(''));
    // Nothing is bound late, since none of the text may run.
    return checkStatements(script.statements, undefined, site.scope({ script, spy, isCompiled: true }));
  };
  await check().catch(ifUnanswered);
  return (
    found &&
    [...new Map(found.toReversed().map((each) => [`${each.name} ${each.kind === 'method'}`, each])).values()].reverse()
  );
}

class Offers {
  constructor(
    private readonly site: FrameSite,
    private readonly scope: Scope,
    private readonly matches: (name: string) => boolean,
  ) {}

  /** Undefined after a package, which is the same in Java. */
  async at(node: Node): Promise<Completion[] | undefined> {
    const { site, scope, matches } = this;
    const target = node.kind === 'member' || node.kind === 'reference' ? node.target : undefined;
    if (target) {
      const meaning = await qualifierOf(target, scope);
      if ('packageName' in meaning) return undefined;
      const value = 'class' in meaning ? await objectOf(meaning.class, site.library) : meaning;
      const statics = 'class' in meaning ? await this.statics(meaning.class) : [];
      return [...(value ? await this.on(value.type) : []), ...statics];
    }
    const variables = [...scope.names(), ...(await site.variableNames())].filter(matches);
    const members = await mapInOrder(await scope.receivers(), ({ value }) => this.on(value.type));
    const classes = [
      ...((await site.place.file())?.typeNames ?? []),
      ...(await site.place.imports()).flatMap(({ name }) => name ?? []),
    ];
    return [
      ...variables.map((name) => ({ name, kind: 'variable' }) as const),
      ...members.flat(),
      ...offered(await this.topLevel(undefined)),
      ...classes
        .filter((name) => matches(name) && /^\p{Lu}/u.test(name))
        .map((name) => ({ name, kind: 'class' }) as const),
      ...KEYWORDS.filter(matches).map((name) => ({ name, kind: 'keyword' }) as const),
    ];
  }

  private async on(type: KType): Promise<Completion[]> {
    const { library } = this.site;
    const owners = type.kind === 'class' ? await library.supertypes(type) : [];
    const ofJava = await mapInOrder(
      owners.filter((owner) => builtinOf(owner)?.jvm.startsWith('L')),
      async (owner) => (await library.javaViewOf(owner)).names(),
    );
    const names = new Set([...(await memberNames(type, this.scope)), ...ofJava.flat()].filter(this.matches));
    const members = await mapInOrder([...names], async (name) => [
      ...(await library.members(type, name)),
      ...(await library.javaMembers(type, name, false)),
    ]);
    const own = members.flat().filter(({ receiver, isPrivate, isFromJava }) => !receiver && !(isPrivate && isFromJava));
    return offered([...own, ...(await this.topLevel(type))]);
  }

  private async statics(type: KType): Promise<Completion[]> {
    const { library } = this.site;
    if (type.kind !== 'class') return [];
    const names = new Set((await (await library.javaViewOf(type)).names()).filter(this.matches));
    return offered(
      (await mapInOrder([...names], (name) => library.statics(type, name)))
        .flat()
        .filter(({ isPrivate }) => !isPrivate),
    );
  }

  private async topLevel(extended: KType | undefined): Promise<Callable[]> {
    const { facades, place, unqualified, library } = this.site;
    const above = extended?.kind === 'class' ? (await library.supertypes(extended)).map(({ name }) => name) : [];
    const packages = [await place.packageName(), ...(await unqualified.starred()), ...DEFAULT_PACKAGES];
    const classes = await mapInOrder(packages, (each) => facades.inPackage(each, undefined, extended));
    const declared = await mapInOrder(await facades.filesOf(classes.flat(), undefined), async (file) =>
      mapInOrder((await file.names()).filter(this.matches), (name) => file.named(name)),
    );
    const fits = ({ receiver, typeParameters }: Callable): boolean => {
      const bounds =
        receiver?.kind === 'parameter'
          ? (typeParameters.find(({ name }) => name === receiver.name)?.bounds ?? [])
          : [receiver];
      return extended ? bounds.every((bound) => bound?.kind === 'class' && above.includes(bound.name)) : !receiver;
    };
    return [...declared.flat(2), ...intrinsics().filter(({ name }) => this.matches(name))].filter(
      (each) => !each.isPrivate && fits(each),
    );
  }
}

function offered(callables: readonly Callable[]): Completion[] {
  return callables.map((each): Completion => {
    const { name, isProperty, returns } = each;
    if (isProperty) return { name, kind: 'field', detail: show(returns) };
    const takesArguments = callables.some((other) => other.name === name && other.parameters.length > 0);
    return { name, kind: 'method', detail: describe(each), takesArguments };
  });
}
