// A field of a proxy means the field of its target, as in the variables view.
import { withoutPackage } from '../../java/descriptors';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { fieldReader, isProxyMachinery, proxiedClassName, standingOf } from '../../vm/heap/proxies/proxies';
import type { Absent, Standing } from '../../vm/heap/proxies/standing';
import type { FieldInfo, MethodInfo } from '../../vm/types/typeMirror';
import { asProblem } from '../problem';
import { isOwnInstance, type Expr, type ExprOf } from '../tree';
import { runtimeType } from './objects';
import type { Target } from './target';

/** The fields that one evaluation reads and assigns. */
export class ProxiedFields {
  constructor(
    private readonly target: Target,
    private readonly around: { readonly isRaw?: boolean; given(name: string): Promise<Value> },
  ) {}

  /** `object` is the value of `place.target`. */
  async read(place: ExprOf<'field'>, object: Reference): Promise<Value> {
    const { field } = place;
    const standing = await this.standingFor(place, object);
    const id = standing?.target ? undefined : standing?.id;
    if (id?.fieldName !== field.name) return this.target.reads.field(await this.owner(standing, object, field), field);
    const box = field.signature.length === 1 && asObject(id.value);
    return (box && (await this.target.unbox(box))) || id.value;
  }

  /** The object that has the field's true value. */
  async holder(place: ExprOf<'field'>, object: Reference): Promise<Reference> {
    return this.owner(await this.standingFor(place, object), object, place.field);
  }

  /** A proxy was made before the edit that added the method, so it does not pass the call on. */
  async receiverOfAdded(source: Expr | undefined, object: Reference, method: MethodInfo): Promise<Reference> {
    return this.owner(await this.standing(source, object), object, method);
  }

  /** A proxy of an interface or a superclass lacks fields that its target has, so the name is looked up there first. */
  async resolve(expr: ExprOf<'lateBound'>, operands: readonly Expr[]): Promise<Expr> {
    const { operation } = expr;
    const [first, ...rest] = operands;
    // An assignment to a late-bound place has no operation.
    const isField = (operation?.kind ?? 'field') === 'field';
    const object = isField && first?.kind === 'known' && first.value.tag === 'L' ? asObject(first.value) : undefined;
    const standing = object && (await this.standing(expr.operands[0], object));
    if (!object || !standing) return expr.resolve(operands);
    if (!standing.target) {
      const place = await expr.resolve(operands).catch(asProblem);
      if (place instanceof Error)
        throw await this.refusal(standing, object, operation?.kind === 'field' ? operation.name : undefined);
      return place;
    }
    const known: Expr = {
      kind: 'known',
      value: standing.target,
      type: await runtimeType(this.target, standing.target),
    };
    const place = await expr.resolve([known, ...rest]).catch(asProblem);
    if (!(place instanceof Error)) return place;
    const own = await expr.resolve(operands).catch(asProblem);
    if (own instanceof Error) throw place;
    return own;
  }

  private async standingFor({ target, field }: ExprOf<'field'>, object: Reference): Promise<Standing | undefined> {
    const standing = await this.standing(target, object);
    return standing && !(await isProxyMachinery(field)) ? standing : undefined;
  }

  private async standing(source: Expr | undefined, object: Reference): Promise<Standing | undefined> {
    const { vm } = this.target;
    // A collection's node is read without asking for its class.
    if (this.around.isRaw || isOwnInstance(source) || vm.heap.declaredTypeOf(object)) return undefined;
    const standing = await standingOf(fieldReader(vm), object);
    // `count++` keeps its `this` in a temporary.
    const isTemporary = standing && source?.kind === 'local' && !source.local.name;
    return isTemporary && (await this.around.given('this')).value === object.value ? undefined : standing;
  }

  private async owner(
    standing: Standing | undefined,
    object: Reference,
    field: FieldInfo | MethodInfo,
  ): Promise<Reference> {
    if (!standing) return object;
    if (!standing.target) throw await this.refusal(standing, object, field.name);
    // A mock may hand its calls to an object of an unrelated class.
    const lineage = await (await this.target.vm.types.of(standing.target)).lineage();
    return lineage.includes(field.owner) ? standing.target : object;
  }

  private async refusal({ why }: Absent, proxy: Reference, fieldName = 'its fields'): Promise<UserError> {
    const className = withoutPackage(await proxiedClassName(await this.target.vm.types.of(proxy)));
    return new UserError(
      `This ${className} is a proxy whose target is ${why}, so ${fieldName} cannot be reached. Call one of its methods, such as a getter, or expand it in the Variables view.`,
    );
  }
}
