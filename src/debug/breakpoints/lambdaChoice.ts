import type { LambdaSpan, Outline } from '../../sources/outline';
import { holdsPosition } from '../../sources/spans';
import { isLambdaBody } from '../../vm/types/typeMirror';
import type { MethodLines } from './locator';

/** The lambdas whose code starts on a line, in source order. */
export function lambdasOn(outline: Outline, line: number): LambdaSpan[] {
  return outline.lambdas.filter(({ firstCode }) => firstCode.line === line);
}

/** Of the methods with code on a line, the one that a column points into. All of them if that cannot be told. */
export async function methodsAtColumn(
  outline: Outline,
  methods: readonly MethodLines[],
  line: number,
  column: number,
): Promise<readonly MethodLines[]> {
  const numberOf = ({ info }: MethodLines): number => Number(/\d+$/.exec(info.compiledName ?? info.name)?.[0]);
  const bodies = methods
    .filter(({ info, lines }) => isLambdaBody(info) && lines[0]?.line === line)
    .sort((a, b) => numberOf(a) - numberOf(b));
  const spans = lambdasOn(outline, line);
  const chosen = spans.findLast((span) => holdsPosition(span, line, column));
  if (!chosen) return bodies.length < methods.length ? methods.filter((method) => !bodies.includes(method)) : methods;
  if (bodies.length !== spans.length) return methods;

  // Some compilers number a nested lambda before the one around it. Only a method that makes a lambda can be the outer one.
  const makesLambda = await Promise.all(
    bodies.map(async ({ code }) => {
      const [instructions, pool] = await Promise.all([code.instructions(), code.constantPool()]);
      return instructions.some(
        ({ name, constant = 0 }) =>
          name === 'invokedynamic' && !/^makeConcat|:/.test(pool?.member(constant).name ?? ''),
      );
    }),
  );
  const hasInner = (outer: LambdaSpan): boolean =>
    spans.some((inner) => inner !== outer && holdsPosition(outer, inner.line, inner.column));
  const isOuterFirst = spans.every((span, index) => !hasInner(span) || makesLambda[index]);
  const numbered = isOuterFirst
    ? spans
    : spans.toSorted((a, b) => a.endLine - b.endLine || a.endColumn - b.endColumn || b.column - a.column);
  return [bodies[numbered.indexOf(chosen)] as MethodLines];
}
