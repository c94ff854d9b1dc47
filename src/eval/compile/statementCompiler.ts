import { STRING } from '../../java/descriptors';
import { read, type Expr, type Label, type Local, type Stmt } from '../tree';
import { descriptorOf, INT, OBJECT_TYPE } from '../types';
import type { Assembler } from './assembler';
import { erased, type Emitter } from './emitter';

/** A `finally` block is compiled once. Whatever leaves through it notes in a variable where to go on. */
interface Finalizer {
  readonly entry: symbol;
  readonly pending: Local;
  readonly exits: Label[];
}

const [COMPLETED, THROWN] = [-1, -2];

export abstract class StatementCompiler {
  protected readonly code: Assembler;
  /** The blocks and `finally` guards around the statement being compiled, outermost first. */
  private readonly around: (Label | Finalizer)[] = [];

  constructor(protected readonly emitter: Emitter) {
    this.code = emitter.code;
  }

  /** Leaves the value on the stack, unless it is void. */
  protected abstract expression(expr: Expr): void;

  protected statements(body: readonly Stmt[]): void {
    for (const statement of body) this.statement(statement);
  }

  protected branch(test: Expr, then: () => void, otherwise: () => void): void {
    const [no, end] = [Symbol(), Symbol()];
    this.expression(test);
    this.code.jump('ifeq', no);
    then();
    this.code.jump('goto', end).mark(no);
    otherwise();
    this.code.mark(end);
  }

  private statement(statement: Stmt): void {
    const { code } = this;
    switch (statement.kind) {
      case 'do':
        this.expression(statement.value);
        if (statement.value.type.kind !== 'void')
          code.op(/^[JD]/.test(descriptorOf(statement.value.type)) ? 'pop2' : 'pop');
        break;
      case 'block':
        this.within(statement.label ?? Symbol(), statement.body);
        code.mark(statement.label);
        break;
      case 'compiled':
        return this.statements(statement.body);
      case 'loop': {
        const start = code.mark();
        this.statements(statement.body);
        code.jump('goto', start);
        break;
      }
      case 'break':
        return this.leave(statement.label);
      case 'if':
        return this.branch(
          statement.test,
          () => this.statements(statement.then),
          () => this.statements(statement.otherwise),
        );
      case 'throw':
        this.expression(statement.value);
        code.withClass('checkcast', 'java/lang/Throwable').op('athrow');
        break;
      case 'monitorenter':
      case 'monitorexit':
        this.expression(statement.value);
        code.op(statement.kind);
        break;
      case 'check': {
        for (const operand of statement.operands) this.expression(operand);
        const parameters = statement.operands.map(({ type }) => erased(descriptorOf(type)).replace(/[BCS]$/, 'I'));
        code.member('invokestatic', 'jvmdebug/agent/Checks', statement.name, `(${parameters.join('')})V`);
        break;
      }
      case 'raise': {
        const className = (statement.className ?? 'java.lang.IllegalStateException').replaceAll('.', '/');
        code
          .withClass('new', className)
          .op('dup')
          .push(statement.message)
          .member('invokespecial', className, '<init>', `(${STRING})V`)
          .op('athrow');
        break;
      }
      case 'catch': {
        const end = Symbol();
        this.guarded(() => this.statements(statement.body), end);
        this.emitter.store(statement.caught);
        this.statements(statement.handler);
        code.mark(end);
        break;
      }
      case 'finally':
        return this.withCleanUp(statement.body, statement.cleanUp);
    }
  }

  /** The code after this is the handler, with the exception on the stack. */
  private guarded(body: () => void, after: symbol): void {
    const start = this.code.mark();
    body();
    const handler = this.code.jump('goto', after).mark();
    this.code.catchAll(start, handler, handler);
  }

  private within(entry: Label | Finalizer, body: readonly Stmt[]): void {
    this.around.push(entry);
    this.statements(body);
    this.around.pop();
  }

  private leave(label: Label): void {
    const next = this.around.findLast((entry) => entry === label || typeof entry === 'object');
    if (typeof next === 'object') {
      this.code.push(next.exits.push(label) - 1);
      this.emitter.store(next.pending);
    }
    this.code.jump('goto', typeof next === 'object' ? next.entry : label);
  }

  private withCleanUp(body: readonly Stmt[], cleanUp: readonly Stmt[]): void {
    const { code, emitter } = this;
    const finalizer: Finalizer = { entry: Symbol(), pending: { name: '', type: INT }, exits: [] };
    const thrown = { name: '', type: OBJECT_TYPE };
    const note = (outcome: number): void => (code.push(outcome), emitter.store(finalizer.pending));
    const onOutcome = (outcome: number, act: () => void): void => {
      const skip = Symbol();
      this.expression(read(finalizer.pending));
      code.push(outcome).jump('if_icmpne', skip);
      act();
      code.mark(skip);
    };
    this.guarded(() => (this.within(finalizer, body), note(COMPLETED)), finalizer.entry);
    emitter.store(thrown);
    note(THROWN);
    code.mark(finalizer.entry);
    this.statements(cleanUp);
    onOutcome(THROWN, () => this.statement({ kind: 'throw', value: read(thrown) }));
    finalizer.exits.forEach((label, outcome) => onOutcome(outcome, () => this.leave(label)));
  }
}
