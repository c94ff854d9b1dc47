// The bytecode back end. Members are reached through method handles, so neither access rules nor loaders get in the way.
import { isComparison } from '../../java/arithmetic';
import { isJdkClass, OBJECT, parseMethodDescriptor, STRING, typeName } from '../../java/descriptors';
import { PRIMITIVES } from '../../java/primitives';
import { required } from '../../util/errors';
import { contains, isOwnInstance, partsOf, read, type Expr, type ExprOf } from '../tree';
import { descriptorOf, OBJECT_TYPE, partsOfType, primitive, type Type } from '../types';
import { tooLarge, type Assembler } from './assembler';
import { erased, prefixOf, PROGRAM, type CompiledLambda, type Emitter } from './emitter';
import { LambdaEmitter } from './lambdaEmitter';
import { fieldLink, methodLink, type Link } from './links';
import { isDeclaredClass } from './skeleton';
import { StatementCompiler } from './statementCompiler';

const OPERATIONS: Record<string, string> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'rem',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr',
  '>>>': 'ushr',
  '==': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
};
const [CLASS, HANDLE, BUILDER] = ['java/lang/Class', 'java/lang/invoke/MethodHandle', 'java/lang/StringBuilder'];
const PLAIN = 'jvmdebug/Proxies$Plain';

/** With `isRaw`, a field of a proxy is the proxy's own. */
export function compileLambda(lambda: ExprOf<'lambda'>, isRaw: boolean): CompiledLambda {
  const emitter = new LambdaEmitter(lambda.parameters, lambda.of ? partsOfType(lambda.of) : []);
  new LambdaCompiler(emitter, isRaw).body(lambda.body);
  emitter.box(lambda.body.type);
  emitter.code.op('areturn');
  return emitter.finish(lambda.method && methodLink(lambda.method));
}

export class LambdaCompiler extends StatementCompiler {
  private hasHandlers = false;

  constructor(
    emitter: Emitter,
    private readonly isRaw: boolean,
  ) {
    super(emitter);
  }

  /** Leaves the value on the stack. */
  body(body: Expr): void {
    this.hasHandlers = contains(body, 'catch', 'finally');
    try {
      this.expression(body);
    } catch (error) {
      // A chain of thousands of operators overflows the stack before it overflows the class file.
      throw error instanceof RangeError ? tooLarge() : error;
    }
  }

  protected expression(expr: Expr): void {
    const { code, emitter } = this;
    switch (expr.kind) {
      case 'constant':
        return void (expr.value !== null ? code.push(expr.value) : expr.type.kind === 'void' || code.op('aconst_null'));
      case 'local':
      case 'frameLocal':
      case 'given':
      case 'known':
        return emitter.load(expr);
      case 'classObject':
        return emitter.classObject(expr.of);
      case 'field':
        return this.read(expr);
      case 'call': {
        const returns = expr.method.name === '<init>' ? OBJECT : parseMethodDescriptor(expr.method.signature).returns;
        const operands = expr.target ? [expr.target, ...expr.args] : expr.args;
        return this.invoke(methodLink(expr.method, expr.nonVirtual), operands, returns);
      }
      case 'element':
        return this.onArray(partsOf(expr), `${arrayPrefix(expr.type)}aload`);
      case 'length':
        return this.onArray([expr.array], 'arraylength');
      case 'newArray':
      case 'arrayOf':
        return this.newArray(expr);
      case 'convert':
        this.expression(expr.operand);
        return this.convert(expr.operand.type, expr.type);
      case 'box':
        return this.boxed(expr.operand);
      case 'unbox':
        this.expression(expr.operand);
        return emitter.unbox(expr.type);
      case 'cast':
        this.boxed(expr.operand);
        return expr.type.kind === 'dynamic' ? undefined : this.askClass(expr.type, 'cast', OBJECT);
      case 'instanceOf':
        this.boxed(expr.operand);
        return this.askClass(expr.of, 'isInstance', 'Z');
      case 'unary':
        return this.unary(expr);
      case 'binary':
        return this.binary(expr);
      case 'same':
        for (const side of this.ready([expr.left, expr.right])) this.boxed(side);
        return this.test('if_acmpeq');
      case 'concat':
        return this.concat(expr);
      case 'conditional':
        return this.branch(
          expr.test,
          () => this.expression(expr.then),
          () => this.expression(expr.otherwise),
        );
      case 'assign':
        return this.assign(expr);
      case 'sequence':
        this.statements(expr.first);
        return this.expression(expr.result);
      case 'lambda': {
        const inner = compileLambda(expr, this.isRaw);
        emitter.constant(inner, PROGRAM);
        this.objectArray(inner.captures);
        return void code.member('invokevirtual', PROGRAM, 'closure', `([${OBJECT})${OBJECT}`);
      }
      case 'lateBound':
        return this.lateBound(expr);
    }
  }

  private boxed(expr: Expr): void {
    this.expression(expr);
    this.emitter.box(expr.type);
  }

  /** A handler starts with an empty stack, so operands that hold a `try` are first computed into variables. */
  private ready(operands: readonly Expr[]): readonly Expr[] {
    return this.hasHandlers && operands.some((operand) => contains(operand, 'catch', 'finally'))
      ? operands.map((operand) => this.kept(operand))
      : operands;
  }

  private kept(value: Expr): Expr {
    const local = { name: '', type: value.type };
    this.expression(value);
    this.emitter.store(local);
    return read(local);
  }

  private invoke(link: Link, operands: readonly Expr[], returns: string): void {
    const args = this.ready(operands);
    this.emitter.constant(link, HANDLE);
    for (const arg of args) this.expression(arg);
    const parameters = args.map(({ type }) => erased(descriptorOf(type))).join('');
    this.code.member('invokevirtual', HANDLE, 'invokeExact', `(${parameters})${erased(returns)}`);
  }

  private read(place: ExprOf<'field'>): void {
    const { code, emitter } = this;
    const { field } = place;
    if (!this.mayBeOfProxy(place)) return this.invoke(fieldLink(field, 'get'), partsOf(place), field.signature);
    const holder = this.kept(required(place.target, 'object'));
    const [isProxy, end] = [Symbol(), Symbol()];
    emitter.constant({ text: 'plain', owner: undefined }, PLAIN);
    this.expression(holder);
    code.member('invokevirtual', PLAIN, 'test', `(${OBJECT})Z`).jump('ifeq', isProxy);
    this.invoke(fieldLink(field, 'get'), [holder], field.signature);
    code.jump('goto', end).mark(isProxy);
    this.throughProxy(place, 'get', [holder]).unbox(field.signature).mark(end);
  }

  private mayBeOfProxy({ target, field }: ExprOf<'field'>): boolean {
    const owner = typeName(field.owner.knownSignature ?? OBJECT);
    return (
      !this.isRaw && target !== undefined && !isOwnInstance(target) && !isJdkClass(owner) && !isDeclaredClass(owner)
    );
  }

  private throughProxy({ field }: ExprOf<'field'>, access: 'get' | 'set', operands: readonly Expr[]): Assembler {
    const values = this.ready(operands);
    this.emitter.constant(fieldLink(field, access), HANDLE);
    this.emitter.constant({ text: 'itself', owner: field.owner }, CLASS);
    this.code.push(field.name);
    for (const value of values) this.boxed(value);
    const descriptor = `(L${HANDLE};L${CLASS};${STRING}${OBJECT.repeat(values.length)})${OBJECT}`;
    return this.code.member('invokestatic', 'jvmdebug/Proxies', access, descriptor);
  }

  /** The array is the first operand. */
  private onArray(operands: readonly Expr[], instruction: string): void {
    this.ready(operands).forEach((operand, position) => {
      this.expression(operand);
      if (position === 0) this.code.withClass('checkcast', `[${erased(descriptorOf(operand.type).slice(1))}`);
    });
    this.code.op(instruction);
  }

  private newArray(expr: ExprOf<'newArray' | 'arrayOf'>): void {
    const { code } = this;
    const operands = this.ready(expr.kind === 'newArray' ? expr.sizes : expr.elements);
    const component = (type: Type, depth: number): Type =>
      depth > 0 && type.kind === 'array' ? component(type.element, depth - 1) : type;
    const element = component(expr.type, expr.kind === 'newArray' ? operands.length : 1);
    this.emitter.classObject(element);
    code.push(operands.length);
    if (expr.kind === 'newArray') {
      code.newIntArray();
      this.fill(operands, 'iastore', (size) => this.expression(size));
    }
    const size = expr.kind === 'newArray' ? '[I' : 'I';
    code.member('invokestatic', 'java/lang/reflect/Array', 'newInstance', `(L${CLASS};${size})${OBJECT}`);
    if (expr.kind === 'newArray') return;
    code.withClass('checkcast', `[${erased(descriptorOf(element))}`);
    this.fill(operands, `${arrayPrefix(element)}astore`, (value) => this.expression(value));
  }

  private objectArray(values: readonly Expr[]): void {
    this.code.push(values.length).withClass('anewarray', 'java/lang/Object');
    this.fill(values, 'aastore', (value) => this.boxed(value));
  }

  private fill(values: readonly Expr[], instruction: string, emit: (value: Expr) => void): void {
    values.forEach((value, position) => {
      this.code.op('dup').push(position);
      emit(value);
      this.code.op(instruction);
    });
  }

  private askClass(type: Type, method: string, returns: string): void {
    this.emitter.classObject(type);
    this.code.op('swap').member('invokevirtual', CLASS, method, `(${OBJECT})${returns}`);
  }

  private convert(from: Type, to: Type): void {
    if (prefixOf(from) !== prefixOf(to)) this.code.op(`${prefixOf(from)}2${prefixOf(to)}`);
    if (to.kind === 'primitive' && 'BCS'.includes(to.tag)) this.code.op(`i2${to.tag.toLowerCase()}`);
  }

  private unary({ operator, operand, type }: ExprOf<'unary'>): void {
    this.expression(operand);
    if (operator === '-') this.code.op(`${prefixOf(type)}neg`);
    else if (operator !== '+')
      this.code
        .push(operator === '!' ? 1 : prefixOf(type) === 'l' ? { tag: 'J', value: -1n } : -1)
        .op(`${prefixOf(type)}xor`);
  }

  private binary({ operator, left, right }: ExprOf<'binary'>): void {
    const prefix = prefixOf(left.type);
    for (const operand of this.ready([left, right])) this.expression(operand);
    if (!isComparison(operator)) return void this.code.op(prefix + OPERATIONS[operator]);
    // NaN must make every ordering false.
    if (prefix !== 'i') this.code.op(prefix === 'l' ? 'lcmp' : `${prefix}cmp${operator.startsWith('<') ? 'g' : 'l'}`);
    this.test(`if${prefix === 'i' ? '_icmp' : ''}${OPERATIONS[operator]}`);
  }

  /** Pushes whether the jump would be taken. */
  private test(jump: string): void {
    const [yes, end] = [Symbol(), Symbol()];
    this.code.jump(jump, yes).op('iconst_0').jump('goto', end).mark(yes);
    this.code.op('iconst_1').mark(end);
  }

  private concat({ parts: operands, isInterned }: ExprOf<'concat'>): void {
    const parts = this.ready(operands);
    this.code.withClass('new', BUILDER).op('dup').member('invokespecial', BUILDER, '<init>', '()V');
    for (const part of parts) {
      this.expression(part);
      const parameter = erased(descriptorOf(part.type)).replace(/^[BS]$/, 'I');
      this.code.member('invokevirtual', BUILDER, 'append', `(${parameter})L${BUILDER};`);
    }
    this.code.member('invokevirtual', BUILDER, 'toString', `()${STRING}`);
    if (isInterned) this.code.member('invokevirtual', 'java/lang/String', 'intern', `()${STRING}`);
  }

  private assign({ target, value }: ExprOf<'assign'>): void {
    if (target.kind === 'local' || target.kind === 'frameLocal') {
      this.expression(value);
      this.emitter.assign(target);
      return this.expression(target);
    }
    const parts = partsOf(target).map((part) => this.kept(part));
    const stored = this.kept(value);
    if (target.kind === 'field' && this.mayBeOfProxy(target))
      this.throughProxy(target, 'set', [...parts, stored]).op('pop');
    else if (target.kind === 'field') this.invoke(fieldLink(target.field, 'set'), [...parts, stored], 'V');
    else this.onArray([...parts, stored], `${arrayPrefix(target.type)}astore`);
    this.expression(stored);
  }

  private lateBound({ operands, operation: given, type }: ExprOf<'lateBound'>): void {
    const { code, emitter } = this;
    const operation = required(given, 'late-bound operation');
    const values = this.ready(
      operation.kind === 'staticCall'
        ? [{ kind: 'classObject', of: operation.owner, type: OBJECT_TYPE }, ...operands]
        : operands,
    );
    if (operation.kind === 'convert') this.boxed(values[0] as Expr);
    else {
      emitter.constant({ text: this.isRaw ? 'late;raw' : 'late', owner: undefined }, 'jvmdebug/Late');
      code.push(operation.kind).push(operation.name);
      this.objectArray(values);
      code.member('invokevirtual', 'jvmdebug/Late', 'apply', `(${STRING}${STRING}[${OBJECT})${OBJECT}`);
    }
    if (type.kind !== 'primitive') return type.kind === 'dynamic' ? undefined : this.askClass(type, 'cast', OBJECT);
    if (type.tag === 'Z') return emitter.unbox(type);
    const tag = type.tag === 'C' ? 'I' : type.tag;
    if (operation.kind === 'convert' && !operation.isCast)
      code
        .push(PRIMITIVES[type.tag].name)
        .member('invokestatic', 'jvmdebug/Operators', 'widening', `(${OBJECT}${STRING})${OBJECT}`);
    code
      .member('invokestatic', 'jvmdebug/Operators', 'number', `(${OBJECT})Ljava/lang/Number;`)
      .member('invokevirtual', 'java/lang/Number', `${PRIMITIVES[tag].name}Value`, `()${tag}`);
    this.convert(primitive(tag), type);
  }
}

function arrayPrefix(element: Type): string {
  return element.kind === 'primitive' && 'ZBCS'.includes(element.tag)
    ? element.tag.toLowerCase().replace('z', 'b')
    : prefixOf(element);
}
