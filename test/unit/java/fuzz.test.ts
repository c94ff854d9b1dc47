import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { parseGeneric } from '../../../src/eval/genericSignature';
import { Problem } from '../../../src/eval/problem';
import { parse } from '../../../src/eval/syntax/parser';
import { show } from '../../../src/eval/types';
import { decodeInstructions } from '../../../src/java/classfile/bytecode';
import { parseClassFile } from '../../../src/java/classfile/classFile';
import { ConstantPool } from '../../../src/java/classfile/constantPool';
import { parameterList, parseMethodDescriptor, typeName } from '../../../src/java/descriptors';
import { classOfEachLine } from '../../../src/java/source/enclosingClass';
import { handlerKind, handlersOf } from '../../../src/java/classfile/flow';
import { jvmFile } from '../../../src/java/jvmFiles';
import { instructionText } from '../../../src/java/classfile/listing';
import { parseModuleInfo } from '../../../src/java/classfile/moduleInfo';
import { Smap } from '../../../src/java/classfile/smap';
import { codeOnly, declaredTypes, declaresMain, headerOf, moduleNameOf } from '../../../src/java/source/sourceHeader';
import { addressOf, entryOf, topLevelOf, uriOf } from '../../../src/sources/library/address';
import { atOriginalLines } from '../../../src/sources/library/lineLayout';
import { ByteReader, ByteWriter } from '../../../src/util/bytes';
import { assertQuick, damaged, fuzz, soup, unlessRefused } from '../../support/fuzz';

const CLASS_FILES = Object.values(
  unzipSync(readFileSync(jvmFile('runtime.jar')), { filter: ({ name }) => name.endsWith('.class') }),
).map((bytes) => Buffer.from(bytes));
const SIGNATURE = ['L', 'La/B', 'T', 'TT;', ';', '<', '>', '(', ')', '[', 'I', 'V', '.', ':', '::', '*', '+', '-', '^'];
const SOURCE = [
  ...[
    'class A ',
    'enum E ',
    'new A()',
    'void main(',
    'if ',
    'import ',
    'static ',
    'package ',
    'module ',
    'a',
    '.',
    '*',
  ],
  ...['{', '}', '(', ')', ';', '->', '\n', '\r', ' ', '"', '"""', "'", '\\', '//', '/*', '*/'],
];
const DECOMPILED = [
  'class A {\n',
  '}\n',
  '}',
  '  ',
  '\n',
  'x();',
  '@A',
  '// 1',
  '// 9 3',
  '// 70000',
  ' 2',
  '//',
  '*/',
];

function poolOf(classFile) {
  const input = new ByteReader(classFile);
  input.take(8);
  return new ConstantPool(input, input.u2());
}

function scanSource(text) {
  const code = codeOnly(text);
  for (const scan of [headerOf, declaredTypes, moduleNameOf, declaresMain]) scan(code);
  return { code, classes: classOfEachLine(code) };
}

function showGeneric(text) {
  const { formals = [], parameters = [], types = [] } = parseGeneric(text, undefined) ?? {};
  return [...formals.map(({ bound }) => bound), ...parameters, ...types].map((type) => show(type));
}

describe('damaged input', () => {
  it('is read as a class file or refused', () => {
    fuzz(fc.oneof(...CLASS_FILES.map(damaged)), (bytes) => {
      unlessRefused(() => parseClassFile(bytes));
      unlessRefused(() => parseModuleInfo(bytes));
      const pool = unlessRefused(() => poolOf(bytes));
      for (let index = 1; pool && index < 30; index++) unlessRefused(() => pool.describe(index));
    });
  });

  it('is read as instructions that cover the code, or refused', () => {
    const pool = poolOf(CLASS_FILES[0]);
    const byte = fc.oneof(fc.constantFrom(0, 0, 0, 1, 0xa7, 0xaa, 0xab, 0xbf, 0xc4, 0xff), fc.nat(0xc9));
    const check = (bytes) => {
      const code = unlessRefused(() => decodeInstructions(Buffer.from(bytes)));
      if (!code) return;
      assert.deepEqual([...code.map(({ index }) => index), bytes.length], [0, ...code.map(({ next }) => next)]);
      for (const handler of handlersOf(code)) handlerKind(code, handler);
      for (const instruction of code) unlessRefused(() => instructionText(instruction, pool));
    };
    fuzz(fc.array(byte, { maxLength: 40, size: 'max' }), check, 2000);
  });

  it('is read as a descriptor that says the same, or refused', () => {
    fuzz(fc.tuple(soup(['I', '[', 'La/B;', 'L', ';', ')'], 5), soup(['V', '[', 'La;'], 2)), ([parameters, returns]) => {
      const text = `(${parameters})${returns}`;
      const read = unlessRefused(() => parseMethodDescriptor(text));
      if (read) assert.equal(`(${read.parameters.join('')})${read.returns}`, text);
      if (read) parameterList(text);
      typeName(parameters);
    });
  });

  it('is read as a generic signature or counts as absent', () => {
    fuzz(soup(SIGNATURE, 10), showGeneric, 3000);
  });

  it('is read as a source map that gives whole line numbers', () => {
    const pieces = ['*S Kotlin\n', '*S KotlinDebug\n', '*F\n', '*L\n', '+ 1 A.kt\n', '2 B.kt\n', '\n', '\n'];
    const numbers = ['1#1,5:2', '1:3', '0', '2', '999999999', '#', ',', ',0', ':'];
    fuzz(soup([...pieces, ...numbers]), (text) => {
      const smap = Smap.parse(`*S Kotlin\n*F\n+ 1 A.kt\na/AKt\n*L\n${text}`);
      for (let line = 0; line < 8; line++) {
        const { line: origin = 0, callLine = 0 } = smap?.inlined(line) ?? {};
        assert.ok(Number.isSafeInteger(origin) && Number.isSafeInteger(callLine));
      }
    });
  });

  it('is scanned as source, with each character in its place', () => {
    fuzz(soup(SOURCE), (text) => {
      const { code, classes } = scanSource(text);
      assert.equal(code.length, text.length);
      assert.ok(code.split('').every((unit, at) => unit === text[at] || unit === ' '));
      assert.equal(classes.length, code.split(/\r\n?|\n/).length - 1);
      assert.ok(!classes.some((name) => name?.includes('undefined')));
    });
  });

  it('is laid out as decompiled code, and no statement is lost', () => {
    const statements = (text) => text.replace(/\/\* part of: .*/g, '').split('x();').length;
    fuzz(soup(DECOMPILED), (text) => assert.equal(statements(atOriginalLines(text, 'note')), statements(text)));
  });

  it('gives no address of a library that leads out of its archive', () => {
    const name = soup(['a', 'B', '.', '..', '/', '\\', '$', '%2e', '%2F', '%', '?', '\n', '.java', '.bytecode'], 6);
    const check = ([className, fileName]) => {
      for (const uri of [uriOf({ className, fileName }) ?? '', `jvm-source:/${className}/${fileName}`]) {
        const address = addressOf(uri);
        if (address) assert.doesNotMatch(entryOf(address), /^\/|\\|(^|\/)\.\.(\/|$)/);
      }
    };
    fuzz(fc.tuple(name, name), check, 2000);
  });
});

describe('input made to be slow or deep', () => {
  /** Every piece, and some pairs of pieces, over and over. */
  function assertLinear(read, pieces, length, worst = []) {
    const repeated = (unit) => unit.repeat(length / unit.length);
    const check = (unit) => assertQuick(`${JSON.stringify(unit)} repeated`, () => read(repeated(unit)));
    [...pieces, ...worst].forEach(check);
    const piece = fc.constantFrom(...pieces);
    fuzz(fc.array(piece, { minLength: 2, maxLength: 3 }), (some) => check(some.join('')), 10);
  }

  it('does not hold up the source scanners', () => {
    assertLinear((text) => scanSource(`class A { void f() { ${text}`), SOURCE, 100_000, [
      '\\"',
      "\\'",
      '\\"""\n',
      '({})',
    ]);
  });

  it('does not hold up the layout of decompiled code', () => {
    assertLinear((text) => atOriginalLines(text, ''), DECOMPILED, 100_000, ['class ', '} class A {\n']);
    const rows = Array.from({ length: 65_000 }, (_, at) => ` x();// ${at < 32_000 ? at + 2 : 1}`);
    assertQuick('rows out of order', () => atOriginalLines(`f() {\n${rows.join('\n')}`, ''));
  });

  it('does not hold up or overflow the readers of names and signatures', () => {
    const read = (text) => {
      showGeneric(text);
      showGeneric(`${text}I`);
      typeName(text);
      unlessRefused(() => parameterList(`(${text}I)V`));
      entryOf({ className: topLevelOf(`${text}.A`), fileName: '' });
    };
    assertLinear(read, SIGNATURE, 65_535, ['La<', 'La.', 'a$']);
    assert.equal(parseGeneric(`${'['.repeat(3000)}I`, undefined), undefined);
  });

  it('does not hold up or overflow the parser of expressions', () => {
    const pieces = ['a', '.', '(', ')', '<', '[]', '-', '->', '?', '@', '{', '"', '\\', '/*', 'new ', 'if(a)', 'l:'];
    const read = (text) => unlessRefused(() => parse(`a${text}`), Problem);
    assertLinear(read, pieces, 19_000, ['.a', '<a', '+a', '(@a', '->a', '=a', ';try{', '(a)']);
    assert.throws(() => parse(`int${'[]'.repeat(256)}.class`), /at most 255 dimensions/);
  });

  it('does not make a copy of a long class name for each constant that shares it', () => {
    const output = new ByteWriter()
      .u1(1)
      .u2(0xffff)
      .bytes(Buffer.from('a/'.repeat(0x8000).slice(1)));
    for (let count = 0; count < 60_000; count++) output.u1(7).u2(1);
    const pool = new ConstantPool(new ByteReader(output.toBuffer()), 60_002);
    assertQuick('the class names', () => assert.equal(pool.classNames().length, 60_000));
  });
});
