// Compiles a condition, or a part of a log message, into a static method that takes the variables of its place.
import { Access, OBJECT, parseMethodDescriptor, slotsOf, STRING, typeName } from '../../java/descriptors';
import { primitiveBoxedBy } from '../../java/primitives';
import { contains, rewritten, type Expr, type Stmt } from '../tree';
import { descriptorOf } from '../types';
import { Assembler, prefixFor } from './assembler';
import { Emitter, erased, VERSION, type CompiledLambda } from './emitter';
import { withExplicitChecks } from './explicitChecks';
import { LambdaCompiler } from './lambdaCompiler';
import type { Link } from './links';

const NAME = 'jvmdebug/agent/Code';
/** A loop could hold the program with no time limit. The others would fail in other words than the interpreter's. */
const ONLY_INTERPRETED: readonly (Expr | Stmt)['kind'][] = ['loop', 'lateBound', 'compiled'];

/** A variable of the frame, as a probe is given it. */
export interface ProbeVariable {
  readonly slot: number;
  /** Every reference is an Object. */
  readonly descriptor: string;
  readonly name: string;
}

export interface CompiledProbe extends Pick<CompiledLambda, 'classFile' | 'constants'> {
  /** It may run code that has breakpoints. */
  readonly mayRunOtherCode: boolean;
}

/** Undefined if only the interpreter can run it, as when it needs another frame or a variable of the console. */
export async function compileProbe(
  tree: Expr,
  variables: readonly ProbeVariable[],
  isRaw: boolean,
): Promise<CompiledProbe | undefined> {
  const nodes: (Expr | Stmt)[] = [];
  rewritten(tree, (node) => (nodes.push(node), node));
  if (nodes.some(isOnlyInterpreted)) return undefined;
  const emitter = new ProbeEmitter(variables);
  new LambdaCompiler(emitter, isRaw).body(withExplicitChecks(tree));
  const code = emitter.finish(erased(descriptorOf(tree.type)));
  const statics = nodes.flatMap((node) => (node.kind === 'field' && !node.target ? node.field.owner : []));
  const mayInitialize = (await Promise.all(statics.map((owner) => owner.isInitialized()))).includes(false);
  return code && { ...code, mayRunOtherCode: mayInitialize || contains(tree, 'lambda') || nodes.some(mayRunOtherCode) };
}

function isOnlyInterpreted(node: Expr | Stmt): boolean {
  if (node.kind === 'assign') return node.target.kind === 'frameLocal';
  return ONLY_INTERPRETED.includes(node.kind) || (node.kind === 'raise' && !node.className);
}

/** The methods of strings and numbers that take only their like are known to call nothing of the program's. */
function mayRunOtherCode(node: Expr | Stmt): boolean {
  const isValue = (descriptor: string): boolean =>
    descriptor.length === 1 || descriptor === STRING || primitiveBoxedBy(typeName(descriptor)) !== undefined;
  if (node.kind === 'concat') return !node.parts.every(({ type }) => isValue(descriptorOf(type)));
  if (node.kind !== 'call') return false;
  const { owner, name, signature } = node.method;
  const isOfValue = isValue(owner.knownSignature ?? OBJECT) || owner.knownSignature === 'Ljava/lang/Math;';
  return !isOfValue || (name !== 'equals' && !parseMethodDescriptor(signature).parameters.every(isValue));
}

class ProbeEmitter extends Emitter {
  private readonly initializer = new Assembler(this.writer);

  constructor(private readonly variables: readonly ProbeVariable[]) {
    super(slotAfter(variables));
  }

  constant(constant: Link | CompiledLambda, className: string): void {
    const number = this.constants.push(constant) - 1;
    const [name, descriptor] = [`constant${number}`, `L${className};`];
    this.writer.field({ modifiers: Access.static | Access.final, name, descriptor });
    this.initializer
      .withClass('ldc_w', NAME)
      .push(number)
      .member('invokestatic', 'jvmdebug/agent/CompiledCode', 'constant', `(Ljava/lang/Class;I)${OBJECT}`)
      .withClass('checkcast', className)
      .member('putstatic', NAME, name, descriptor);
    this.code.member('getstatic', NAME, name, descriptor);
  }

  /** Undefined if the code uses a value that it is not given. */
  finish(result: string): Omit<CompiledProbe, 'mayRunOtherCode'> | undefined {
    const { code, writer, variables } = this;
    const given = new Map([...this.captures.values()].map(({ source, local }) => [local, this.variableFor(source)]));
    if ([...given.values()].includes(undefined)) return undefined;
    code.op(`${prefixFor(result)}return`);
    const body = this.finishCode((local) => {
      const variable = given.get(local);
      if (variable)
        code.variable(
          `${prefixFor(variable.descriptor)}load`,
          slotAfter(variables.slice(0, variables.indexOf(variable))),
        );
      return variable !== undefined;
    });
    const parameters = variables.map(({ descriptor }) => descriptor).join('');
    writer.method({ modifiers: Access.static, name: 'run', descriptor: `(${parameters})${result}` }, body);
    writer.method(
      { modifiers: Access.static, name: '<clinit>', descriptor: '()V' },
      this.initializer.op('return').finish(0),
    );
    const head = { version: VERSION, modifiers: Access.final, name: NAME, superclass: 'java/lang/Object' };
    return { classFile: writer.finish(head), constants: this.constants };
  }

  private variableFor(source: Expr): ProbeVariable | undefined {
    const descriptor = erased(descriptorOf(source.type));
    const fitting = this.variables.filter((each) => each.descriptor === descriptor);
    if (source.kind === 'frameLocal' && !source.frame) return fitting.find(({ slot }) => slot === source.variable.slot);
    const isThis = source.kind === 'given' && source.name === 'this' && !source.frame;
    return isThis ? fitting.find(({ name }) => name === 'this') : undefined;
  }
}

function slotAfter(variables: readonly ProbeVariable[]): number {
  return variables.reduce((sum, { descriptor }) => sum + slotsOf(descriptor), 0);
}
