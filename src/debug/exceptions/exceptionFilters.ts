import { withoutPackage } from '../../java/descriptors';
import { UserError } from '../../util/errors';
import { matchesWildcard } from '../userCode';

export const EXCEPTION_FILTERS = [
  {
    id: 'uncaught',
    label: 'Uncaught Exceptions',
    description: 'Stop at the throw of an exception that will end its thread.',
  },
  {
    id: 'userUnhandled',
    label: 'User-Unhandled Exceptions',
    description: 'Stop at the throw of an exception that will leave your code, even if a framework or pool catches it.',
  },
  {
    id: 'caught',
    label: 'Caught Exceptions',
    description: "Stop at the throw of any exception that is caught, except the JDK's internal ones.",
  },
] as const;

export type FilterId = (typeof EXCEPTION_FILTERS)[number]['id'];

/** Takes the names of an exception's class and its superclasses. */
export type ExceptionTest = (lineage: readonly string[]) => boolean;

export type ExceptionFilters = ReadonlyMap<FilterId, ExceptionTest>;

/** A list such as `IOException, com.shop.*, !FileNotFoundException`. A name takes in its subclasses. */
export function parseExceptionCondition(condition = ''): ExceptionTest {
  const patterns = condition
    .replace(/!\s+/g, '!')
    .split(/[\s,;]+/)
    .filter(Boolean);
  const bad = patterns.find((pattern) => !/^!?[\p{ID_Continue}$.*]+$/u.test(pattern));
  if (bad)
    throw new UserError(
      `"${bad}" is not a class name. Write names and wildcards, such as: IOException, com.shop.*, !FileNotFoundException`,
    );
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!'));
  const unwanted = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
  const matches = (pattern: string, lineage: readonly string[]): boolean =>
    // A wildcard looks at the class alone: every exception has a superclass in java.*.
    (pattern.includes('*') ? lineage.slice(0, 1) : lineage).some((name) => {
      const dotted = (text: string): string => text.replaceAll('$', '.');
      return [name, withoutPackage(name), withoutPackage(dotted(name))].some((form) =>
        matchesWildcard(dotted(pattern), dotted(form)),
      );
    });
  return (lineage) =>
    (wanted.length === 0 || wanted.some((pattern) => matches(pattern, lineage))) &&
    !unwanted.some((pattern) => matches(pattern, lineage));
}
