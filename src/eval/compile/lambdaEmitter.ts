import { Access, OBJECT } from '../../java/descriptors';
import type { Local } from '../tree';
import type { Type } from '../types';
import { Assembler } from './assembler';
import { Emitter, PROGRAM, VERSION, type CompiledLambda } from './emitter';
import { typeLink, type Link } from './links';

const [CAPTURED_SLOT, ARGUMENTS_SLOT] = [1, 2];

/** Writes a subclass of Program. It is given its arguments and what it captures in arrays, boxed. */
export class LambdaEmitter extends Emitter {
  constructor(
    private readonly parameters: readonly Local[],
    private readonly interfaces: readonly Type[],
  ) {
    super(ARGUMENTS_SLOT + 1);
    this.constants.push(...interfaces.map(typeLink));
    for (const parameter of parameters) this.declare(parameter);
  }

  constant(constant: Link | CompiledLambda, className: string): void {
    this.code.op('aload_0').member('getfield', PROGRAM, 'constants', `[${OBJECT}`);
    this.code
      .push(this.constants.push(constant) - 1)
      .op('aaload')
      .withClass('checkcast', className);
  }

  finish(method?: Link): CompiledLambda {
    const { code, writer } = this;
    const captured = [...this.captures.values()];
    const body = this.finishCode((local) => {
      const [capture, parameter] = [captured.findIndex((each) => each.local === local), this.parameters.indexOf(local)];
      if (capture < 0 && parameter < 0) return false;
      code
        .variable('aload', capture >= 0 ? CAPTURED_SLOT : ARGUMENTS_SLOT)
        .push(Math.max(capture, parameter))
        .op('aaload');
      this.unbox(local.type);
      return true;
    });
    const constructor = new Assembler(writer).op('aload_0').member('invokespecial', PROGRAM, '<init>', '()V');
    writer.method({ modifiers: Access.public, name: '<init>', descriptor: '()V' }, constructor.op('return').finish(1));
    writer.method({ modifiers: Access.public, name: 'run', descriptor: `([${OBJECT}[${OBJECT})${OBJECT}` }, body);
    const head = { version: VERSION, modifiers: Access.public, name: 'jvmdebug/Lambda', superclass: PROGRAM };
    return {
      classFile: writer.finish(head),
      parameterCount: this.parameters.length,
      interfaceCount: this.interfaces.length,
      method: method && this.constants.push(method) - 1,
      constants: this.constants,
      captures: captured.map(({ source }) => source),
    };
  }
}
