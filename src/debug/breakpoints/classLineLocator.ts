import { orMissing } from '../../jdwp/errors';
import { namesClass } from './functionLocator';
import { methodsOf, startsOfLine } from './lineLocator';
import type { Locator } from './locator';

/** Places `Type:42`, which needs no source file. The classes nested in the type count too. */
export function classLineLocator(name: string): Locator | undefined {
  const [, className, digits] = /^([\p{ID_Continue}$.]+):(\d+)$/u.exec(name.trim()) ?? [];
  if (!className) return undefined;
  const line = Number(digits);
  const mayBe = (candidate: string): boolean =>
    !candidate.includes('/') && [candidate, candidate.replace(/\$.*/, '')].some((each) => namesClass(className, each));
  return {
    classes: {
      key: `nest ${className}`,
      patterns: [{ name: `*${className.replace(/^.*[.$]/, '')}` }, { name: `${className}$*` }],
      mayBe,
    },
    async locate(types) {
      const methods = (await Promise.all(types.map((type) => methodsOf(type).catch(orMissing([]))))).flat();
      const locations = (await Promise.all(methods.map((method) => startsOfLine(method, line)))).flat();
      const message =
        types.length > 0
          ? `No loaded part of ${className} has code at line ${line}.`
          : `No class ${className} has been loaded yet.`;
      return { status: locations.length > 0 ? { state: 'bound' } : { state: 'pending', message }, locations };
    },
  };
}
