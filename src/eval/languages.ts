// In a Kotlin frame, code is Kotlin, and Java where Kotlin does not take it.
import type { Scope } from './check/scope';
import type { Completion } from './completions';
import type { Checked, Destination } from './kotlin/snippets';
import { asProblem, Problem } from './problem';
import type { Target } from './run/target';
import type { Snippet } from './snippet';
import { contains, rewritten } from './tree';

/** Undefined where Java's completions apply. */
export async function completeInKotlinFrame(
  before: string,
  scope: Scope,
  target: Target,
): Promise<Completion[] | undefined> {
  const { completeKotlin, FrameSite } = await import('./kotlin/snippets');
  return completeKotlin(before, new FrameSite(scope, target));
}

export async function checkInKotlinFrame(
  snippet: Snippet,
  scope: Scope,
  target: Target,
  destination: Destination,
  asJava: () => Promise<Checked>,
): Promise<Checked> {
  const { checkKotlin, FrameSite, parseKotlin } = await import('./kotlin/snippets');
  const site = new FrameSite(scope, target);
  const script = await Promise.resolve(snippet.text).then(parseKotlin).catch(asProblem);
  const kotlin = script instanceof Problem ? script : await checkKotlin(script, site, destination).catch(asProblem);
  if (!(kotlin instanceof Problem) && !site.hasGuessed) return kotlin;

  // `list.size()` would be left to the list's own class, and is plain Java.
  const java = await asJava().catch(asProblem);
  if (!(kotlin instanceof Problem)) return java instanceof Problem || contains(java.tree, 'lateBound') ? kotlin : java;
  if (java instanceof Problem) throw script instanceof Problem && snippet.isJava ? java : kotlin;
  if (script instanceof Problem) return java;
  // Java leaves an unknown name to the value's class. If that lacks it too, the fault is told in Kotlin's words.
  const tree = rewritten(java.tree, (node) =>
    node.kind === 'lateBound'
      ? {
          ...node,
          resolve: (operands) =>
            node.resolve(operands).catch((error: unknown) => (asProblem(error), Promise.reject(kotlin))),
        }
      : node,
  );
  return { ...java, tree };
}
