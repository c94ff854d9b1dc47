import assert from 'node:assert/strict';
import { decodeInstructions, mayThrow } from '../../../src/java/classfile/bytecode';
import { handlerKind, handlersOf, hasLoop } from '../../../src/java/classfile/flow';
import { instructionText } from '../../../src/java/classfile/listing';
import { MNEMONICS } from '../../../src/java/classfile/opcodes';

const decoded = (hex) => decodeInstructions(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

describe('bytecode', () => {
  it('tells the instructions that can throw', () => {
    const throwing = (hex) => decoded(hex).map(mayThrow);
    // iaload, aastore, idiv, lrem, getfield, new, newarray, arraylength, athrow, monitorenter
    assert.deepEqual(throwing('2e 53 6c 71 b40001 bb0001 bc0a be bf c2'), Array(10).fill(true));
    // aload_0, aload, astore, iadd, fdiv, iinc, ifeq, goto
    assert.deepEqual(throwing('2a 1904 3a04 60 6e 840101 990003 a70003'), Array(8).fill(false));
  });

  it('has the opcodes of the specification', () => {
    const samples = {
      iload: 21,
      aload_3: 45,
      saload: 53,
      istore_0: 59,
      sastore: 86,
      iadd: 96,
      lushr: 125,
      iinc: 132,
      ifeq: 153,
      goto: 167,
      areturn: 176,
      invokedynamic: 186,
      wide: 196,
      jsr_w: 201,
    };
    for (const [name, opcode] of Object.entries(samples)) assert.equal(MNEMONICS[opcode], name);
  });

  it('is listed with wide operands and padded switches', () => {
    const code = decoded('1b aa 0000 00000017 00000001 00000002 00000017 0000001d c4 84 0100 ffff bc 0a b1');
    assert.deepEqual(
      code.map((each) => instructionText(each)),
      ['iload_1', 'tableswitch { 1: 24, 2: 30, default: 24 }', 'iinc 256, -1', 'newarray int', 'return'],
    );
  });

  it('is refused when it is cut short or unknown', () => {
    for (const hex of ['11 00', 'fe', 'ab 000000 00000000 7fffffff']) assert.throws(() => decoded(hex), RangeError);
  });

  it('shows its handlers, and what each does with the exception', () => {
    const code = decoded('b1 4c2bbf 4d01bf 57b1');
    assert.deepEqual(
      handlersOf(code).map((handler) => handlerKind(code, handler)),
      ['rethrows', 'wraps', 'swallows'],
    );
    assert.deepEqual([hasLoop(code), hasLoop(decoded('00 a7ffff'))], [false, true]);
  });
});
