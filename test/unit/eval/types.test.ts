import { parseGeneric, signatureOfType } from '../../../src/eval/genericSignature';
import { Problem, suggestions } from '../../../src/eval/problem';
import { show, substitute, upperBound } from '../../../src/eval/types';
import { table } from '../../support/table';

const type = (signature) => parseGeneric(signature, undefined).types[0];

describe('a static type', () => {
  table('is shown as a programmer writes it', (signature) => show(type(signature)), [
    ['Ljava/util/Map$Entry<TK;[I>;', 'Map.Entry<K, int[]>'],
    ['La/Map<-La/B;+La/C;>;', 'Map<? super B, ? extends C>'],
    ['La/List<*>;', 'List'],
    ['La/B$1;', 'B$1'],
  ]);

  table(
    'has its variables replaced',
    (signature, argument) => show(substitute(type(signature), new Map([['T', type(`LX<${argument}>;`).args[0]]]))),
    [
      ['[TT;', 'LA;', 'A[]'],
      ['LMap<TT;TU;>;', 'LA;', 'Map<A, Object>'],
      ['LList<+TT;>;', '+LA;', 'List<? extends A>'],
      ['LList<+TT;>;', '-LA;', 'List'],
      ['LList<-TT;>;', '-LA;', 'List<? super A>'],
    ],
  );

  table('is read through a wildcard', (argument) => show(upperBound(type(`LX<${argument}>;`).args[0])), [
    ['+LA;', 'A'],
    ['-LA;', 'Object'],
    ['*', 'Object'],
  ]);

  table('is written back as its signature', (signature) => signatureOfType(type(signature)), [
    ['LMap<[LA;-LB;>;', 'LMap<[LA;-LB;>;'],
    ['[LList<*>;', '[LList<*>;'],
    ['LList<+LList<[I>;>;', 'LList<+LList<[I>;>;'],
  ]);
});

describe('a problem in an expression', () => {
  table('is placed', (text, at) => new Problem(at, 'Bad.').located(text).message, [
    ['a + b', 4, 'Bad. (column 5)'],
    ['a;\n b', 4, 'Bad. (line 2, column 2)'],
  ]);

  table('suggests the most similar names first', suggestions, [
    ['lenght', ['size', 'length', 'length', '<init>', 'this$0'], ' Candidates: length, size.'],
    ['a', [], ''],
    ['i', [...'abcdefghi'], ' Candidates: i, a, b, c, d, e, f, g, …'],
  ]);
});
