import { ifGone, orElse } from '../jdwp/errors';
import type { Frame } from '../vm/threads/frame';
import type { TypeMirror } from '../vm/types/typeMirror';
import type { Snippet } from './snippet';

/** The checker meets types one after another. On a slow link, this asks for those of the named variables all at once. */
export function prefetchTypes({ text, words }: Snippet, frame: Frame): void {
  const { vm } = frame.thread;
  const membersOf = (type: TypeMirror): Promise<unknown> =>
    Promise.all([type.methods(), type.generic(), type.fields()]);
  const describe = (type: TypeMirror): Promise<unknown> =>
    Promise.all([
      membersOf(type),
      type.loader(),
      type.modifiers(),
      type.supertypes().then((all) => Promise.all(all.map(membersOf))),
    ]).catch(orElse(undefined, 'CLASS_NOT_PREPARED'));
  const warm = async (): Promise<unknown> => {
    const [variables, loader] = await Promise.all([frame.variables(), frame.method.owner.loader()]);
    const named = variables.filter(({ name }) => words.has(name));
    const signatures = new Set(
      named.flatMap(({ generic, signature }) => (generic || signature).match(/L[^;<]+/g) ?? []),
    );
    return Promise.all(
      [...signatures].map((start) => vm.types.visible(`${start};`, loader).then((type) => type && describe(type))),
    );
  };
  if (vm.agent.isFar && text.includes('.')) warm().catch(ifGone);
}
