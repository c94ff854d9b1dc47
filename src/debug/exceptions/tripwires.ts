import { filterAsync } from '../../util/async';
import { ignore } from '../../util/errors';
import type { RequestGroup } from '../../vm/events/eventRequests';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';

const SUFFIXES = ['Exception', 'Error'];
const EXCEPTION = /^L[^;]+(Exception|Error);$/;
const OF_THE_LANGUAGE = /^Ljava\/(lang|util|io)\/\w+;$/;
const MAX_CLASSES = 100;

/**
 * Breakpoints in the constructors of common exceptions and of the user's own. While no throws are asked for, they tell
 * that another kind is about to be thrown, in time to ask again. Each trips once, so the storm's own kinds soon cost nothing.
 */
export async function layTripwires(
  { vm, context }: Debuggee,
  requests: RequestGroup,
  onTrip: () => Promise<void>,
): Promise<void> {
  const lay = async (type: TypeMirror): Promise<void> => {
    const own = requests.subgroup();
    const handle = (): Promise<void> => (own.clear(), onTrip());
    const constructors = (await type.methods()).filter(({ name }) => name === '<init>');
    await Promise.all(
      constructors.map(({ id }) =>
        own.add({
          kind: 'breakpoint',
          modifiers: [{ kind: 'locationOnly', location: type.method(id).location(0) }],
          handle,
        }),
      ),
    );
  };
  const laterOnes = SUFFIXES.map((suffix) =>
    requests.add({
      kind: 'classPrepare',
      modifiers: [{ kind: 'classMatch', pattern: `*${suffix}` }],
      handle: (event) => lay(vm.types.mirror(event)).catch(ignore),
    }),
  );
  const loaded = await vm.types.loaded((signature) => EXCEPTION.test(signature));
  const chosen = await filterAsync(
    loaded,
    async (type) =>
      OF_THE_LANGUAGE.test(type.knownSignature ?? '') || (await context.sources.pathOf(type)) !== undefined,
  );
  await Promise.allSettled([...laterOnes, ...chosen.slice(0, MAX_CLASSES).map(lay)]);
}
