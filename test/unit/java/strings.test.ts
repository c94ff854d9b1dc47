import assert from 'node:assert/strict';
import { codeOnly, declaredTypes, declaresMain, headerOf } from '../../../src/java/source/sourceHeader';
import { decodeJavaString, encodeModifiedUtf8, encodeWtf8 } from '../../../src/java/wtf8';

describe('Java strings as bytes', () => {
  const text = '\0é😀\ud83d';
  const [standard, modified] = ['00c3a9f09f9880eda0bd', 'c080c3a9eda0bdedb880eda0bd'];

  it('are written as the agent and as class files want them', () => {
    assert.deepEqual(
      [encodeWtf8(text).toString('hex'), encodeModifiedUtf8(text).toString('hex')],
      [standard, modified],
    );
  });

  it('are read from either form', () => {
    for (const hex of [standard, modified]) assert.equal(decodeJavaString(Buffer.from(hex, 'hex')), text);
  });
});

describe('a glance at source', () => {
  const code = codeOnly(`/* package wrong; */ // class Commented
    package a . b; import static java.util.Map.*; import java.util.List; import module java.base;
    record Résumé() { String s = """
      class Quoted { void main() {} }"""; char c = '"'; Object o = List.class; enum Inner {} }`);

  it('finds the package, imports and types outside comments and literals', () => {
    assert.deepEqual(headerOf(code), {
      packageName: 'a.b',
      imports: [
        { name: 'java.util.Map', isStatic: true, onDemand: true },
        { name: 'java.util.List', isStatic: false, onDemand: false },
      ],
      modules: ['java.base'],
    });
    assert.deepEqual(declaredTypes(code), ['Résumé', 'Inner']);
  });

  it('knows each way to write main', () => {
    for (const parameters of [
      '',
      'String[] a',
      'final String... a',
      'java.lang.String a[]',
      '@NonNull String[] a',
      'final @a.B( ) String @C [] a',
    ])
      assert.ok(declaresMain(`void main(${parameters}) {}`), parameters);
    for (const other of [code, 'void main(int a)', 'void main(String a)', 'int main()'])
      assert.ok(!declaresMain(other), other);
  });
});
