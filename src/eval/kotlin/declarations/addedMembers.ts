// A class keeps the metadata that it was loaded with, so what an edit has added is known only by its JVM signature.
import { sourceNameOf } from '../../../java/kotlinNames';
import { mapInOrder } from '../../../util/async';
import { codeOf } from '../../../vm/types/methodMirror';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Callable, Declarations } from './declarations';
import { javaClass } from './javaClass';

export function withAddedMembers(declared: Declarations, mirror: TypeMirror): Declarations {
  return {
    names: () => declared.names(),
    async named(name) {
      const own = await declared.named(name);
      if (!mirror.view) return own;
      const isNewField = (await mirror.fields()).some((field) => field.added && field.name === name);
      const added = (await (await javaClass(mirror)).named(name)).filter(({ method }) =>
        method ? method.added : isNewField,
      );
      return [...own, ...(await mapInOrder(added, withParameterNames))];
    },
  };
}

/** The method's variables have the names, and tell an extension by its first. */
async function withParameterNames(plain: Callable): Promise<Callable> {
  const variables = (plain.method && (await codeOf(plain.method).variables())) ?? [];
  // The parameters have the first slots, though their code may start later than the method's.
  const slots = [...new Set(variables.filter(({ name }) => name !== 'this').map(({ slot }) => slot))];
  const names = slots.sort((a, b) => a - b).map((slot) => variables.find((each) => each.slot === slot)?.name);
  const parameters = plain.parameters.map((each, at) => ({ ...each, name: names[at] ?? '' }));
  const [first, ...rest] = parameters;
  if (!first || sourceNameOf(first.name).kind !== 'receiver') return { ...plain, parameters };
  return {
    ...plain,
    receiver: first.type,
    parameters: rest,
    lower: (use) => plain.lower({ ...use, args: [use.receiver, ...use.args] }),
  };
}
