// Kotlin records inlining in the names of local variables.

interface Named {
  readonly name: string;
  readonly start: number;
}

/** Their ranges mark the body of an inlined function, and of a lambda that was passed to one. */
const [FUNCTION_MARK, LAMBDA_MARK] = ['$i$f$', '$i$a$'];
const MACHINERY = /^\$(i\$[fa]\$|continuation$|result$|completion$)/;

/** The marks of the inlined functions that the code is in, outermost first. A lambda leads back out of one. */
function openFunctions(live: readonly Named[], methodName: string | undefined): string[] {
  const open: string[] = [];
  for (const { name } of live.toSorted((a, b) => a.start - b.start)) {
    if (name.startsWith(LAMBDA_MARK)) open.pop();
    // An inline function has its own mark in its own method too.
    else if (name.startsWith(FUNCTION_MARK) && (open.length > 0 || name !== FUNCTION_MARK + methodName))
      open.push(name.slice(FUNCTION_MARK.length));
  }
  return open;
}

/** The innermost inlined function among the variables that are in scope. */
export function inlinedFunction(live: readonly Named[], methodName: string | undefined): string | undefined {
  return openFunctions(live, methodName).at(-1);
}

/** The variables in scope as the source names them. Each level of inlining adds `$iv` to a name. */
export function asInSource<T extends Named>(live: readonly T[], methodName: string | undefined): readonly T[] {
  if (!live.some(({ name }) => name.includes('$'))) return live;
  const depth = openFunctions(live, methodName).length;
  const visible = live
    .filter(({ name }) => !MACHINERY.test(name))
    .map((variable) => ({ variable, level: variable.name.split('$iv').length - 1 }))
    .filter(({ level }) => level <= depth)
    .map(({ variable, level }) => ({ variable: { ...variable, name: variable.name.replaceAll('$iv', '') }, level }));
  return visible
    .filter(
      ({ variable, level }) => !visible.some((other) => other.variable.name === variable.name && other.level > level),
    )
    .map(({ variable }) => variable);
}
