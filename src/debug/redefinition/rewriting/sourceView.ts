// Shows a rewritten class as its source has it. All that reads a class through its mirror then needs no case for edits.
import { Access, classDescriptor } from '../../../java/descriptors';
import type { FieldId } from '../../../jdwp/ids';
import { required } from '../../../util/errors';
import type { FieldInfo, MethodInfo, SourceView, TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import { storageIn, storageOf } from './addedFields';
import type { Differences, Place } from './rewriter';

/** No command is ever sent with it. */
const NO_FIELD = 0n as FieldId;

/** The parts must have been defined in the loader of `owner`. */
export async function sourceViewOf(vm: Vm, owner: TypeMirror, differences: Differences): Promise<SourceView> {
  const loader = await owner.loader();
  const partNamed = async (name: string): Promise<TypeMirror> =>
    required(await vm.types.visible(classDescriptor(name), loader), name);
  const methodAt = async ({ holder, name, signature }: Place): Promise<MethodInfo> =>
    (await partNamed(holder)).findMethod(name, signature);
  const isRemoved = ({ name, signature }: FieldInfo | MethodInfo): boolean =>
    differences.removed.some((each) => each.name === name && each.signature === signature);

  const [addedFields, addedMethods] = await Promise.all([
    Promise.all(
      differences.fields.map(async (field): Promise<FieldInfo> => {
        const { name, signature, generic, modifiers } = field;
        const added = await storageOf(vm, owner, await partNamed(field.holder), field);
        return { owner, id: NO_FIELD, name, signature, generic, modifiers, added };
      }),
    ),
    Promise.all(
      differences.methods.map(async ({ place, entry, ...declared }): Promise<MethodInfo> => {
        const { id, owner: holder } = await methodAt(place);
        holder.host = owner;
        return { ...declared, owner, id, added: { holder, entry: await methodAt(entry) } };
      }),
    ),
  ]);
  const shown = (field: FieldInfo): FieldInfo[] => {
    const at = differences.fields.findIndex(
      (each) => each.loadedName === field.name && each.signature === field.signature,
    );
    const renamed = addedFields[at];
    if (renamed?.added) return [{ ...renamed, added: storageIn(vm, field, renamed.added) }];
    return isRemoved(field) ? [] : [field];
  };
  return {
    fields: (loaded) => [
      ...loaded.flatMap(shown),
      ...addedFields.filter((_, at) => !differences.fields[at]?.loadedName),
    ],
    // A frame may still run a removed method, so that is only hidden as the compiler's own are.
    methods: (loaded) =>
      [...loaded, ...addedMethods].map((method) => ({
        ...method,
        modifiers: method.modifiers | (!method.added && isRemoved(method) ? Access.synthetic : 0),
        compiledName: differences.lambdas.get(method.name),
      })),
  };
}
