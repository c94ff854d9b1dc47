// The code with which a class gives its fields their first values.
import { ByteReader } from '../../util/bytes';
import { decodeInstructions, type Instruction } from './bytecode';
import { parseClassFile, type ClassMember } from './classFile';
import { partsOf } from './classParts';

/** The fields of both versions that start with another value in the second, other than constants. */
export function changedInitializers(before: Buffer, after: Buffer): ClassMember[] {
  const [earlier, later] = [initializersIn(before), initializersIn(after)];
  const kept = new Set(parseClassFile(before).fields.map(keyOf));
  const { fields, constants } = parseClassFile(after);
  // Kotlin's compiler leaves out the code that sets a field to 0, false or null.
  return fields.filter(
    (field) =>
      kept.has(keyOf(field)) && !constants.has(field.name) && earlier.get(keyOf(field)) !== later.get(keyOf(field)),
  );
}

function keyOf({ name, signature }: Pick<ClassMember, 'name' | 'signature'>): string {
  return `${name} ${signature}`;
}

/** A field's code is all since the last one was set, without the numbers that other edits shift. */
function initializersIn(bytes: Buffer): Map<string, string> {
  const { name: own, superclass } = parseClassFile(bytes);
  const { pool, methods, bootstraps } = partsOf(bytes);
  const textOf = ({ name, constant, numbers = [] }: Instruction): string => {
    const bootstrap = name === 'invokedynamic' ? bootstraps[pool.bootstrapOf(constant)] : '';
    const operand = constant === undefined ? numbers.join() : pool.describe(constant) + bootstrap;
    return `${name.replace(/(?<=load|store)_\d|_w$/, '')} ${operand.replace(/\$\d+|(?<=\$lambda)-\d+/g, '')}`;
  };
  const found = new Map<string, string>();
  for (const method of methods.filter(({ name }) => name.startsWith('<'))) {
    const input = new ByteReader(method.attributes.get('Code')?.subarray(4) ?? Buffer.alloc(4));
    let [since, isPastSuper] = [[] as string[], method.name === '<clinit>'];
    for (const each of decodeInstructions(input.bytes(input.s4()))) {
      const member = /^(put|invokespecial)/.test(each.name) ? pool.member(each.constant ?? 0) : undefined;
      if (!isPastSuper && member?.name === '<init>' && [own, superclass].includes(member.className)) {
        [since, isPastSuper] = [[], true];
      } else if (each.name.startsWith('put') && member?.className === own) {
        const key = keyOf({ name: member.name, signature: member.descriptor });
        if (isPastSuper) found.set(key, [found.get(key), ...since].join());
        since = [];
      } else since.push(textOf(each));
    }
  }
  return found;
}
