import { levelsAt, visibleIn } from '../../../src/java/classfile/kotlinVariables';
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
    const table = names.split(' ').map((name, slot) => ({ name, slot, start: slot + 1, length: 99 }));
    const levels = levelsAt({ className: 'Main', methodName: 'own', table, lines: [], instructions: [] }, 50);
    return levels.map((level) =>
      [level.name, ...visibleIn(level).map(({ name, slot }) => `${name}@${slot}`)].join(' '),
    );
  };
  table('belong to the method, or to a function or a lambda that is inlined in it', inScope, [
    ['a $continuation $result', ['own a@0']],
    ['a $i$f$own', ['own a@0']],
    ['a b a$iv $i$f$map', ['own a@0 b@1', 'map a@2']],
    ['a a$iv $i$f$map it $i$a$-map-Main$own$1', ['own a@0', 'map a@1', 'map a@0 it@3']],
    ['a$iv $i$f$map a$iv$iv $i$f$mapTo', ['own', 'map a@0', 'mapTo a@2']],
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
