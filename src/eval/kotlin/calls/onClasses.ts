// What a class's name stands for: its constructors, its object or companion, and its static members.
import { required } from '../../../util/errors';
import { shapeOf } from '../check/lambdas';
import type { Candidate, Scope } from '../check/scope';
import { parametersOf } from '../check/typeNames';
import { CONSTRUCTOR, type Callable } from '../declarations/declarations';
import { objectOf } from '../declarations/objects';
import { builtinOf } from '../types/builtins';
import { substitute, type KType } from '../types/types';
import type { KValue } from '../values';
import { constructorsOf, invokedProperty, memberNames, memberOf, tiersOn, withArguments } from './members';
import type { Request } from './overloads';
import { Resolution, type Tiers } from './resolution';

const plain = (callables: readonly Callable[]): Candidate[] => callables.map((callable) => ({ callable }));

/** What `Name(…)` may mean, where the name is that of a class. */
export async function* creators(type: KType, { name }: Request, scope: Scope): Tiers {
  if (type.kind !== 'class') return;
  const { library } = scope;
  if (/^kotlin\/(Any|Throwable)$/.test(type.name))
    yield plain(await (await library.javaViewOf(type)).named(CONSTRUCTOR));
  if (builtinOf(type)) return;
  if (!(await library.factsOf(type)).isInner) yield plain(await constructorsOf(type, scope));
  if (await shapeOf(type, scope)) {
    const lower: Callable['lower'] = ({ args, returns }) =>
      Promise.resolve({ expr: required(args[0], 'lambda').expr, type: returns });
    yield plain([{ name, typeParameters: parametersOf(type), parameters: [{ name: '', type }], returns: type, lower }]);
  }
  const dispatch = await objectOf(type, library);
  if (dispatch) yield (await library.members(dispatch.type, 'invoke')).map((callable) => ({ callable, dispatch }));
}

export function memberOfClass(type: KType, asked: Request, outer: Scope): Promise<KValue> {
  return withArguments([], asked, outer, async (_, request, scope) => {
    const { library, site } = scope;
    const { name, args } = request;
    const value = await objectOf(type, library);
    async function* tiers(): Tiers {
      const nested = args && /^\p{Lu}/u.test(name) ? await site.nestedClass(type, name) : undefined;
      if (nested) yield* creators(nested, request, scope);
      if (value) yield* tiersOn(value, request, scope);
      if (type.kind === 'class') yield plain(await library.statics(type, name));
    }
    const resolution = new Resolution(request, scope);
    const found =
      (await resolution.first(tiers())) ??
      (args && value && (await invokedProperty(request, scope, (property) => memberOf(value, property, scope))));
    return (
      found ??
      Promise.reject(
        await resolution.failure(substitute(type, new Map()), () => memberNames(value?.type ?? type, scope)),
      )
    );
  });
}
