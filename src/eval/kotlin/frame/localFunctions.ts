// A function that is declared in another has no metadata. It is a static method that takes what it captures first.
import { sourceNameOf, unmangled } from '../../../java/kotlinNames';
import { mapInOrder } from '../../../util/async';
import { codeOf } from '../../../vm/types/methodMirror';
import { isStatic, type MethodInfo } from '../../../vm/types/typeMirror';
import { Problem } from '../../problem';
import { descriptorOf } from '../../types';
import type { Candidate } from '../check/scope';
import type { Callable } from '../declarations/declarations';
import { functionOf } from '../declarations/javaClass';
import type { Library } from '../declarations/library';
import { UNKNOWN } from '../types/types';
import type { KValue } from '../values';
import type { FramePlace } from './place';

export async function localFunctions(name: string, place: FramePlace, { classes }: Library): Promise<Candidate[]> {
  const [methods, info] = await Promise.all([classes.home.methods(), place.frame.method.info()]);
  const outermost = (method: MethodInfo | undefined): string => unmangled(method?.name.split('$')[0] ?? '');
  const found = methods.filter(
    (each) => isStatic(each) && each.name.endsWith(`$${name}`) && outermost(each) === outermost(info),
  );
  return mapInOrder(found, async (method) => ({ callable: await withCaptures(name, method, place) }));
}

async function withCaptures(name: string, method: MethodInfo, place: FramePlace): Promise<Callable> {
  const plain = functionOf(method);
  const variables = ((await codeOf(method).variables()) ?? [])
    .filter(({ start }) => start === 0)
    .sort((a, b) => a.slot - b.slot);
  const code = (await place.file())?.code ?? '';
  const written = new RegExp(String.raw`\bfun\s[^(]*\b${name.replace(/\W/g, '.')}\s*\(((?:[^()]|\([^()]*\))*)\)`).exec(
    code,
  )?.[1];
  const isWritten = (own: string): boolean =>
    written === undefined ? !/^(\$|this\$)/.test(own) : new RegExp(`\\b${own.replace(/\W/g, '.')}\\s*:`).test(written);
  const count = Math.max(
    0,
    variables.slice(0, plain.parameters.length).findLastIndex((each) => !isWritten(each.name)) + 1,
  );
  return {
    ...plain,
    name,
    isPrivate: false,
    parameters: plain.parameters.map((each, at) => ({ ...each, name: variables[at]?.name ?? '' })).slice(count),
    async lower(use) {
      const slots = await place.slots();
      const captured = variables.slice(0, count).map((variable): KValue => {
        const wanted = JSON.stringify(sourceNameOf(variable.name));
        const slot = slots.findLast(
          ({ source, place: { type } }) =>
            JSON.stringify(source) === wanted && descriptorOf(type) === variable.signature,
        );
        if (!slot)
          throw new Problem(
            use.at,
            `Calling ${name} is not supported here, since it captures ${variable.name}, which this frame lacks.`,
          );
        return { expr: slot.place, type: UNKNOWN };
      });
      return plain.lower({ ...use, args: [...captured, ...use.args] });
    },
  };
}
