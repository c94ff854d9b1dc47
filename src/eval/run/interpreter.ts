// The JDWP back end: walks the typed tree here, and asks the target only for its data and its methods.
import { binary, convert, DivisionByZero, unary } from '../../java/arithmetic';
import { STRING } from '../../java/descriptors';
import { boolean, int, type Primitive } from '../../java/primitives';
import { ifGone } from '../../jdwp/errors';
import { asObject, isNull, isPrimitive, NULL, VOID, type Reference, type Value } from '../../jdwp/values';
import { mapInOrder } from '../../util/async';
import { required, UserError } from '../../util/errors';
import { Thrown } from '../../vm/calls/calls';
import type { Home } from '../../vm/home';
import { DROPPED } from '../../vm/threads/droppedVariables';
import type { Frame } from '../../vm/threads/frame';
import type { LocalVariable } from '../../vm/types/methodMirror';
import type { Checkpoints } from '../checkpoints';
import { partsOf, type Datum, type Expr, type ExprOf, type Label, type Local, type Stmt } from '../tree';
import { boxed } from '../types';
import { closureOf } from './closures';
import { runInTarget } from './compiledBlocks';
import { concatenate } from './concatenation';
import { checkCast, checkIndex, checkStore, equalsText, isInstance, newArray, nonNull, runtimeType } from './objects';
import { Unstarted } from '../../vm/types/madeClasses';
import { ProxiedFields } from './proxied';
import { Raised, type Target } from './target';

interface Surroundings {
  readonly frame: Frame;
  readonly checkpoints: Checkpoints;
  readonly locals: Map<Local, Datum>;
  readonly isRaw?: boolean;
  given(name: string): Promise<Value>;
}

export class Interpreter {
  private readonly fields = new ProxiedFields(this.target, this.around);

  constructor(
    private readonly target: Target,
    private readonly around: Surroundings,
  ) {}

  async evaluate(expr: Expr): Promise<Datum> {
    const { target, around } = this;
    const { heap } = target.vm;
    await around.checkpoints.step();
    switch (expr.kind) {
      case 'constant':
        return typeof expr.value === 'string'
          ? { tag: 'text', value: expr.value, isConstant: true }
          : (expr.value ?? (expr.type.kind === 'void' ? VOID : NULL));
      case 'known':
        return expr.value;
      case 'local':
        return around.locals.get(expr.local) ?? NULL;
      case 'frameLocal':
        return variableIn(expr.frame ?? around.frame, expr.variable);
      case 'given':
        return expr.frame ? ((await expr.frame.thisObject()) ?? NULL) : around.given(expr.name);
      case 'classObject':
        return (await target.classes.mirror(expr.of)).classObject();
      case 'field':
        return expr.target
          ? this.fields.read(expr, nonNull(await this.value(expr.target), `use the field ${expr.field.name}`))
          : this.staticField(expr);
      case 'length':
        return int(await heap.length(nonNull(await this.value(expr.array), 'read the length')));
      case 'element': {
        const [array, index] = await this.checkedElement(await this.value(expr.array), await this.number(expr.index));
        return required((await target.reads.elements(array, index, 1))[0], 'element');
      }
      case 'call':
        return this.call(expr);
      case 'newArray':
        return newArray(target, expr.type, await mapInOrder(expr.sizes, (size) => this.number(size)));
      case 'arrayOf': {
        const elements = await mapInOrder(expr.elements, (element) => this.value(element));
        const array = await newArray(target, expr.type, [elements.length]);
        await heap.setElements(array, 0, elements);
        return array;
      }
      case 'convert':
        return convert(await this.primitive(expr.operand), expr.type.kind === 'primitive' ? expr.type.tag : 'I');
      case 'box':
        return target.box(await this.primitive(expr.operand));
      case 'unbox': {
        const object = nonNull(await this.value(expr.operand), 'unbox');
        // Type arguments can lie, as they do after an unchecked cast.
        await checkCast(target, object, boxed(expr.type));
        return required(await target.unbox(object), 'boxed value');
      }
      case 'cast': {
        const datum = await this.evaluate(expr.operand);
        if (expr.type.kind !== 'dynamic') await checkCast(target, datum, expr.type);
        return expr.type.kind !== 'dynamic' && datum.tag !== 'text' && isPrimitive(datum) ? target.box(datum) : datum;
      }
      case 'instanceOf':
        return boolean(await isInstance(target, await this.evaluate(expr.operand), expr.of));
      case 'unary':
        return unary(expr.operator, await this.primitive(expr.operand));
      case 'binary':
        return arithmetic(expr.operator, await this.primitive(expr.left), await this.primitive(expr.right));
      case 'same':
        return boolean(await this.isSame(await this.evaluate(expr.left), await this.evaluate(expr.right)));
      case 'concat':
        return concatenate(target, expr, (part) => this.evaluate(part));
      case 'conditional':
        return this.evaluate((await this.primitive(expr.test)).value ? expr.then : expr.otherwise);
      case 'assign':
        return this.assign(expr);
      case 'sequence':
        await this.execute(expr.first);
        return this.evaluate(expr.result);
      case 'lambda':
        return closureOf(expr, target, (source) => this.captured(source), around.isRaw);
      case 'lateBound':
        return this.evaluate(await this.resolved(expr));
    }
  }

  async resolved(expr: ExprOf<'lateBound'>): Promise<Expr> {
    return this.fields.resolve(
      expr,
      await mapInOrder(expr.operands, async (operand): Promise<Expr> => {
        if (operand.kind === 'constant') return operand;
        const value = await this.evaluate(operand);
        return {
          kind: 'known',
          value,
          type: operand.type.kind === 'dynamic' ? await runtimeType(this.target, value) : operand.type,
        };
      }),
    );
  }

  /** A field that an edit has added gets its value when it is first used. */
  private async staticField(place: ExprOf<'field'>): Promise<Value> {
    const { target } = this;
    const { field } = place;
    return target.reads.field(await this.holderOf(place), field).catch((error: unknown) => {
      if (!(error instanceof Unstarted) || !field.added) throw error;
      return target.invoke({ method: field.added.getter, args: [] });
    });
  }

  /** The object whose field it is. Undefined for a static field. */
  async holderOf(place: ExprOf<'field'>): Promise<Reference | undefined> {
    const { target, field } = place;
    if (target) return this.fields.holder(place, nonNull(await this.value(target), `use the field ${field.name}`));
    await this.target.classes.initialize(field.owner);
    return undefined;
  }

  /** Undefined if the expression is no variable, field or element. */
  async homeOf(expr: Expr): Promise<Home | undefined> {
    const place = expr.kind === 'lateBound' ? await this.resolved(expr) : expr;
    if (place.kind === 'cast' || place.kind === 'unbox') return this.homeOf(place.operand);
    if (place.kind === 'sequence') return this.execute(place.first).then(() => this.homeOf(place.result));
    if (place.kind === 'frameLocal') return { frame: place.frame ?? this.around.frame, variable: place.variable };
    if (place.kind === 'field') return { object: await this.holderOf(place), field: place.field };
    if (place.kind !== 'element') return undefined;
    const [container, index] = await this.checkedElement(await this.value(place.array), await this.number(place.index));
    return { container, index };
  }

  private async value(expr: Expr): Promise<Value> {
    return this.target.materialize(await this.evaluate(expr));
  }

  private async captured(source: Expr): Promise<Value> {
    const value = await this.value(source);
    return isPrimitive(value) ? this.target.box(value) : value;
  }

  private primitive(expr: Expr): Promise<Primitive> {
    return this.evaluate(expr) as Promise<Primitive>;
  }

  private async number(expr: Expr): Promise<number> {
    return Number((await this.primitive(expr)).value);
  }

  private async checkedElement(value: Value, index: number): Promise<[Reference, number]> {
    const array = nonNull(value, 'use an element');
    await checkIndex(this.target, array, index);
    return [array, index];
  }

  private async isSame(left: Datum, right: Datum): Promise<boolean> {
    const text = [left, right].find((each) => each.tag === 'text');
    if (!text) return left.value === right.value;
    const other = text === left ? right : left;
    if (!text.isConstant || !(await equalsText(this.target, other, text.value))) return left === right;
    return other.tag === 'text' ? other.isConstant : (await this.target.materialize(text)).value === other.value;
  }

  private async call({ target: receiverExpr, method, args: argExprs, nonVirtual }: ExprOf<'call'>): Promise<Value> {
    const { target } = this;
    const comparesText = method.name === 'equals' && method.owner.knownSignature === STRING;
    // A read-only session has no other way to test a string.
    if (!target.past && !(comparesText && target.vm.agent.isReadOnly)) target.mayChange('call methods');
    const self = receiverExpr && (await this.evaluate(receiverExpr));
    const data = await mapInOrder(argExprs, (arg) => this.evaluate(arg));
    if (self && self.tag !== 'text') nonNull(self, `call ${method.name}()`);
    if (self && comparesText) {
      const [other = NULL] = data;
      const text = [self, other].find((each) => each.tag === 'text');
      if (text) return boolean(await equalsText(target, text === self ? other : self, text.value));
    }
    const [receiver, ...args] = await Promise.all([self ?? NULL, ...data].map((datum) => target.materialize(datum)));
    const object = asObject(receiver);
    const callee = object && method.added ? await this.fields.receiverOfAdded(receiverExpr, object, method) : object;
    if (!target.past) target.vm.heap.witness?.handed(args, method);
    return target.call({ method, receiver: callee, args, nonVirtual });
  }

  private async assign({ target: place, value: valueExpr }: ExprOf<'assign'>): Promise<Datum> {
    const { target, around } = this;
    if (place.kind === 'local') {
      if (place.local.name) target.mayChange('assign');
      const datum = await this.evaluate(valueExpr);
      // A new string must keep its identity from now on, and an object must outlive the field that it came from.
      const stored =
        datum.tag === 'text' && !datum.isConstant && place.local.name ? await target.materialize(datum) : datum;
      if (stored.tag !== 'text') target.pins.keep(stored).catch(ifGone);
      around.locals.set(place.local, stored);
      return stored;
    }
    target.mayChange('assign');
    const [holderExpr, indexExpr] = partsOf(place);
    const holder = holderExpr && (await this.value(holderExpr));
    const index = indexExpr ? await this.number(indexExpr) : 0;
    const value = await this.value(valueExpr);
    if (place.kind === 'frameLocal') await (place.frame ?? around.frame).set(place.variable, value);
    else if (place.kind === 'field')
      await target.vm.heap.setField(
        holder
          ? await this.fields.holder(place, nonNull(holder, `assign the field ${place.field.name}`))
          : await this.holderOf(place),
        place.field,
        value,
      );
    else {
      const [array] = await this.checkedElement(holder ?? NULL, index);
      await checkStore(target, array, value);
      await target.vm.heap.setElements(array, index, [value]);
    }
    return value;
  }

  /** Gives the label of the block that a `break` is leaving, if any. */
  private async execute(body: readonly Stmt[]): Promise<Label | undefined> {
    for (const statement of body) {
      const leaving = await this.step(statement);
      if (leaving) return leaving;
    }
    return undefined;
  }

  private async step(statement: Stmt): Promise<Label | undefined> {
    switch (statement.kind) {
      case 'do':
        return void (await this.evaluate(statement.value));
      case 'break':
        return statement.label;
      case 'if':
        return this.execute((await this.primitive(statement.test)).value ? statement.then : statement.otherwise);
      case 'throw':
        throw new Thrown(nonNull(await this.value(statement.value), 'throw'));
      case 'monitorenter':
      case 'monitorexit':
      case 'check':
        throw new TypeError(`Only compiled code has a ${statement.kind}.`);
      case 'raise':
        throw statement.className
          ? new Raised(statement.className, statement.message)
          : new UserError(statement.message);
      case 'compiled':
        return runInTarget(statement, this.target, this.around.locals, (expr) => this.evaluate(expr));
      case 'block': {
        const leaving = await this.execute(statement.body);
        return leaving === statement.label ? undefined : leaving;
      }
      case 'loop':
        for (;;) {
          // An empty loop evaluates nothing, and must still notice a cancel.
          await this.around.checkpoints.step();
          const leaving = await this.execute(statement.body);
          if (leaving) return leaving;
        }
      case 'catch':
        return this.execute(statement.body).catch(async (error: unknown) => {
          const exception = await this.target.exceptionOf(error);
          if (!exception) throw error;
          this.around.locals.set(statement.caught, exception);
          return this.execute(statement.handler);
        });
      case 'finally':
        return this.execute(statement.body).then(
          async (leaving) => (await this.execute(statement.cleanUp)) ?? leaving,
          async (error: unknown) => (await this.execute(statement.cleanUp)) ?? Promise.reject(error as Error),
        );
    }
  }
}

function arithmetic(...operation: Parameters<typeof binary>): Primitive {
  try {
    return binary(...operation);
  } catch (error) {
    throw error instanceof DivisionByZero ? new Raised('java.lang.ArithmeticException', '/ by zero') : error;
  }
}

async function variableIn(frame: Frame, variable: LocalVariable): Promise<Value> {
  const value = await frame.get(variable);
  if (isNull(value) && (await frame.mayHaveDropped(variable)))
    throw new UserError(`${variable.name} is ${DROPPED}. Use it further down, or compile with -Xdebug.`);
  return value;
}
