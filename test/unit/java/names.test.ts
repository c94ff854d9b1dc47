import { asInSource, inlinedFunction } from '../../../src/java/classfile/kotlinVariables';
import { classDescriptor, parameterList, typeName } from '../../../src/java/descriptors';
import { declarationLine } from '../../../src/java/source/sourceHeader';
import { table } from '../../support/table';

describe('a descriptor', () => {
  table('gives the name of its type', typeName, [
    ['[[I', 'int[][]'],
    ['V', 'void'],
    ['Ljava/util/Map$Entry;', 'java.util.Map$Entry'],
    ['La/B$$Lambda.0x01;', 'a.B$$Lambda/0x01'],
  ]);
  table('is made from a name', classDescriptor, [
    ['a.B$C', 'La/B$C;'],
    ['a.B$$Lambda/0x01', 'La/B$$Lambda.0x01;'],
  ]);
  table('gives a list of parameters', parameterList, [
    ['()V', ''],
    ['(J[Ljava/lang/String;LI;)I', 'long, String[], I'],
    ['(V)V', /Malformed/],
  ]);
});

describe("Kotlin's variables", () => {
  const inScope = (names) => {
    const live = names.split(' ').map((name, start) => ({ name, start }));
    return [inlinedFunction(live, 'own'), ...asInSource(live, 'own').map(({ name, start }) => `${name}@${start}`)];
  };
  table('are those of the inlined function or lambda that the code is in', inScope, [
    ['a $continuation $result', [undefined, 'a@0']],
    ['a $i$f$own', [undefined, 'a@0']],
    ['a b a$iv $i$f$map', ['map', 'b@1', 'a@2']],
    ['a a$iv $i$f$map it $i$a$-map-Main$1', [undefined, 'a@0', 'it@3']],
    ['a$iv $i$f$map a$iv$iv $i$f$mapTo', ['mapTo', 'a@2']],
  ]);
});

describe('the declaration of a method', () => {
  const text = `class A {
    /* Calls total() twice. */
    int first() { log("the total(1)"); return total(() -> total()); }
    void second() { assert  total(); if (a) b(); else total(); new A(); }
    List<int[]> total() {}
    int[] größe$ () {}
    public A() {}
  }`;
  table('is told from calls, comments and strings', (method) => declarationLine(text, method), [
    ['total', 5],
    ['größe$', 6],
    ['A', 7],
    ['log', undefined],
    ['tot.l', undefined],
    ['(', undefined],
    ['', undefined],
  ]);
});
