import { Snippet } from '../eval/snippet';
import { asObject } from '../jdwp/values';
import type { TypeMirror } from '../vm/types/typeMirror';
import type { Debuggee } from './debuggee';

/** Runs Java of the debugger's own with the class object as `this`, and gives at most `limit` characters of its string. */
export function runOnSpareThread(
  { vm, expressions }: Pick<Debuggee, 'vm' | 'expressions'>,
  type: TypeMirror,
  code: string,
  signal: AbortSignal,
  limit: number,
): Promise<string | undefined> {
  return vm.spare.borrow((thread) =>
    vm.pins.during(async (pins) => {
      const [frame, self] = await Promise.all([thread.frame(0), type.classObject()]);
      const text = asObject(await expressions.run(new Snippet(code), { frame, self, pins, signal, values: [] }));
      return text && (await vm.strings.excerpt(text, limit)).text;
    }),
  );
}
