// Types as Kotlin's metadata has them. The numbers are those of the fields of its messages.
import type { Message } from '../../../java/kotlin/protobuf';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import { classNameOf } from '../types/builtins';
import { STAR, UNKNOWN, type KType, type TypeParameter } from '../types/types';

const VARIANCES = ['in', 'out'] as const;
const STAR_PROJECTION = 3;
const TYPE_TABLE = 30;
/** The number of what the JVM's compiler adds to a message. */
export const JVM_EXTENSION = 100;

export class TypeReader {
  constructor(
    readonly text: (index: number) => string,
    private readonly seenFrom: TypeMirror,
    private readonly table: readonly Message[] = [],
    private readonly names: ReadonlyMap<number, string> = new Map(),
  ) {}

  /** For a declaration whose type parameters are in this field. */
  inside(declaration: Message, field: number): TypeReader {
    const own = declaration.messages(field).map((each) => [each.number(1) ?? 0, this.name(each)] as const);
    const table = declaration.message(TYPE_TABLE)?.messages(1) ?? this.table;
    return new TypeReader(this.text, this.seenFrom, table, new Map([...this.names, ...own]));
  }

  name(declaration: Message): string {
    return this.text(declaration.number(2) ?? 0);
  }

  parameters(declaration: Message, field: number): TypeParameter[] {
    return declaration.messages(field).map((each) => ({
      name: this.name(each),
      variance: VARIANCES[each.number(4) ?? -1],
      bounds: this.all(each, 5, 6),
    }));
  }

  /** A type stands in one field, or its place in the table in another. */
  all(holder: Message, field: number, idField: number): KType[] {
    const written = [...holder.messages(field), ...holder.numbers(idField).map((id) => this.table[id])];
    return written.map((each) => (each ? this.type(each) : UNKNOWN));
  }

  private type(type: Message): KType {
    const marks = { isNullable: Boolean(type.number(3)), isPlatform: type.number(4) !== undefined };
    const [className, id, parameterName] = [6, 7, 9].map((field) => type.number(field));
    if (className === undefined) {
      const name = parameterName === undefined ? this.names.get(id ?? -1) : this.text(parameterName);
      return name === undefined ? UNKNOWN : { kind: 'parameter', name, ...marks };
    }
    const args = type.messages(2).map((arg): KType => {
      const projection = arg.number(1) ?? -1;
      return projection === STAR_PROJECTION
        ? STAR
        : { ...(this.all(arg, 2, 3)[0] ?? UNKNOWN), projection: VARIANCES[projection] };
    });
    const annotations = type.messages(JVM_EXTENSION).map((each) => this.text(each.number(1) ?? 0));
    return {
      kind: 'class',
      name: classNameOf(this.text(className)),
      args,
      seenFrom: this.seenFrom,
      hasReceiver: annotations.includes('kotlin/ExtensionFunctionType'),
      isSuspend: Boolean((type.number(1) ?? 0) & 1),
      ...marks,
    };
  }
}
