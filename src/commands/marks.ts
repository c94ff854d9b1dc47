import { Snippet } from '../eval/snippet';
import type { Value } from '../jdwp/values';
import { UserError } from '../util/errors';
import { counted, objectOf, positionOf, previewOf } from './arguments';
import { perJvm, type Action, type Host } from './host';
import { listing } from './listing';
import { firstWord, misuse } from './table';

/** A mark is a console variable of the object's run-time type. So it pins the object, and conditions can use it. */
const markNames = perJvm(() => new Set<string>());

export async function marksOf(host: Host): Promise<{ name: string; value: Value }[]> {
  if (markNames(host).size === 0) return [];
  const { console } = await host.debuggee.expressions.evaluator();
  return [...markNames(host)].flatMap((name) => {
    const value = console.valueNamed(name);
    return value && value.tag !== 'text' ? [{ name, value }] : [];
  });
}

export const markActions = {
  async mark(host, argument) {
    const [name, rest] = firstWord(argument);
    if (!name) {
      const rows = (await marksOf(host)).map((mark) => ({ ...mark, expression: mark.name }));
      return { text: counted(rows.length, 'mark'), children: listing(rows) };
    }
    if (!/^[\p{ID_Start}_][\p{ID_Continue}$]*$/u.test(name) || !rest) throw misuse('mark');
    const { stop, frame } = positionOf(host);
    const value = await objectOf(host, 'mark', rest.replace(/^=\s*/, ''));
    await host.debuggee.expressions.run(new Snippet(`var ${name} = $marked`), {
      frame,
      pins: stop.pins,
      signal: host.signal,
      values: [{ name: '$marked', value }],
      keepsVariables: true,
    });
    markNames(host).add(name);
    return { text: `${name} = ${await previewOf(host, value)}`, value };
  },

  async unmark(host, name) {
    if (!name) throw misuse('unmark');
    if (!markNames(host).delete(name)) throw new UserError(`There is no mark ${name}. "mark" lists them.`);
    (await host.debuggee.expressions.evaluator()).console.remove(name);
    return `Removed the mark ${name}.`;
  },
} satisfies Record<string, Action>;
