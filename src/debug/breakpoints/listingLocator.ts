import { orMissing } from '../../jdwp/errors';
import { addressOf } from '../../sources/library/address';
import { FIRST_INSTRUCTION_LINE, methodNamed } from '../library/listings';
import type { LinePlace } from './breakpoint';
import type { Locator } from './locator';

/** Places a breakpoint in the listing of a method that has no line numbers. Undefined for any other source. */
export function listingLocator({ file, line: asked }: LinePlace): Locator | undefined {
  const { className, method } = addressOf(file.path) ?? {};
  if (!className || !method) return undefined;
  const line = Math.max(asked, FIRST_INSTRUCTION_LINE);
  return {
    classes: { key: `class ${className}`, patterns: [{ name: className }], mayBe: (name) => name === className },
    async locate(types) {
      const found = types.map(async (type) => {
        const code = await methodNamed(type, method).catch(orMissing(undefined));
        const instruction = (await code?.instructions())?.[line - FIRST_INSTRUCTION_LINE];
        return code && instruction ? [code.location(instruction.index)] : [];
      });
      const locations = (await Promise.all(found)).flat();
      const message = `No loaded ${className} has an instruction at this line.`;
      return { status: locations.length > 0 ? { state: 'bound', line } : { state: 'pending', message }, locations };
    },
  };
}
