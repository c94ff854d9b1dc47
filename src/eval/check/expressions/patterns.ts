import { isStatic } from '../../../vm/types/typeMirror';
import { Problem } from '../../problem';
import type { Pattern } from '../../syntax/ast';
import { and, saved, sequence, store, TRUE, type Expr } from '../../tree';
import { BOOLEAN, descriptorOf, isReferenceType, show } from '../../types';
import { callMethod } from './calls';
import { withoutCaptures } from '../types/capture';
import { areDisjoint } from '../types/conversions';
import { withArgumentsFrom } from '../types/inference';
import type { Scope } from '../scope';
import { resolveType } from '../resolve/typeNames';

/** A condition that also sets the pattern's variables. Within a record pattern, one that covers its type takes null too. */
export async function matchPattern(value: Expr, pattern: Pattern, scope: Scope, isNested = false): Promise<Expr> {
  const { classes } = scope;
  const { at } = pattern.type;
  const written = pattern.type.name === 'var' ? withoutCaptures(value.type) : await resolveType(pattern.type, scope);
  const type = pattern.components ? await withArgumentsFrom(classes, written, value.type) : written;
  const areReferences = isReferenceType(type) && isReferenceType(value.type);
  const isImpossible = areReferences
    ? value.type.kind !== 'dynamic' && (await areDisjoint(classes, value.type, type))
    : descriptorOf(type) !== descriptorOf(value.type);
  if (isImpossible) throw new Problem(at, `Incompatible types: ${show(value.type)} can never be ${show(type)}.`);

  const [save, subject] = saved(value);
  const isTotal = !areReferences || (isNested && !pattern.components && (await classes.isSubtype(value.type, type)));
  let test: Expr = isTotal ? TRUE : { kind: 'instanceOf', operand: subject, of: type, type: BOOLEAN };
  const narrowed: Expr = areReferences ? { kind: 'cast', operand: subject, type } : subject;
  if (pattern.name) {
    const local = { name: pattern.name, type };
    test = and(test, { ...sequence([store(local, narrowed)], TRUE), whenTrue: [local] });
  }
  if (pattern.components) {
    const mirror = await classes.mirror(type);
    const components = (await mirror.fields()).filter((field) => !isStatic(field));
    if (!(await mirror.isSubtypeOf('Ljava/lang/Record;'))) throw new Problem(at, `${show(type)} is not a record.`);
    if (components.length !== pattern.components.length)
      throw new Problem(
        at,
        `${show(type)} has ${components.length} components: ${components.map(({ name }) => name).join(', ')}.`,
      );
    for (const [position, { name }] of components.entries()) {
      const component = await callMethod(narrowed, name, [], at, scope);
      test = and(test, await matchPattern(component, pattern.components[position] as Pattern, scope, true));
    }
  }
  return { ...sequence([save], test), whenTrue: test.whenTrue };
}
