import assert from 'node:assert/strict';
import { Smap } from '../../../src/java/classfile/smap';
import { addressOf, entryOf, topLevelOf, uriOf } from '../../../src/sources/library/address';
import { atOriginalLines } from '../../../src/sources/library/lineLayout';

describe('the address of a library source', () => {
  it('is read back whole, also after an editor has escaped it', () => {
    for (const address of [
      { className: 'a.b.Order', fileName: 'Order.java', method: undefined },
      { className: 'é.ListsKt', fileName: 'my lists.kt', method: undefined },
      { className: 'Top$1', fileName: 'Top$1.bytecode', method: '<init>([La/B;)V' },
    ]) {
      assert.deepEqual(addressOf(uriOf(address)), address);
      assert.deepEqual(addressOf(decodeURIComponent(uriOf(address))), address);
    }
    assert.equal(entryOf({ className: 'a.b.ListsKt', fileName: 'Lists.kt' }), 'a/b/Lists.kt');
    assert.deepEqual(['a.B$C$1', 'a.$Odd$1', 'a$b.C'].map(topLevelOf), ['a.B', 'a.$Odd', 'a$b.C']);
  });

  it('cannot lead out of a folder', () => {
    for (const uri of [
      '/../a/B.java',
      '/a/%2E%2E/B.java',
      '/a/..',
      '/a/B.java?../../c',
      '/C:/B.java',
      '/a%5C..%5CB.java',
    ])
      assert.equal(addressOf(`jvm-source:${uri}`), undefined, uri);
  });
});

describe('decompiled code', () => {
  it('has each statement on its line, with members in the order of the source', () => {
    const decompiled = [
      'class A {',
      '  void late() {',
      '    b();// 9 10',
      '    a();// 8',
      '    c();// 11',
      '  }// 12',
      '  class In {',
      '    // $VF: note',
      '    int early() {',
      '      return 1;// 4',
      '    }',
      '  }',
      '}',
    ];
    const lines = atOriginalLines(decompiled.join('\n'), 'Note')
      .split('\n')
      .map((line) => line.trim());
    assert.equal(lines[0], '/* Note */');
    assert.deepEqual(
      [4, 8, 9, 10, 11, 12].map((line) => lines[line - 1]),
      ['return 1;', 'a();', '/* part of: b(); */', '/* part of: b(); */', 'c();', '}'],
    );
    assert.ok(!lines.join().includes('//'), 'a comment could hide code that shares its line');
  });
});

describe('a source map', () => {
  it('gives the origin and the call of inlined lines only', () => {
    const files = '*F\n+ 1 Use.kt\na/UseKt\n';
    const smap = Smap.parse(
      `SMAP\nUse.kt\nKotlin\n*S Kotlin\n${files}+ 2 Lib.kt\nb/LibKt\n*L\n1#1,9:1\n40#2,2:10\n7:12,3\n*S KotlinDebug\n${files}*L\n5#1:10,5\n*E\n`,
    );
    assert.deepEqual(smap.inlined(11), { fileName: 'Lib.kt', className: 'b.LibKt', line: 41, callLine: 5 });
    assert.deepEqual(
      [9, 14, 15].map((line) => smap.inlined(line)?.line),
      [undefined, 7, undefined],
    );
  });
});
