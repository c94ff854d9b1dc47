import fc from 'fast-check';
import { onEachJdk } from '../support/jdks';
import { launch } from '../support/session';
import { assertNone, disagreements, PATIENCE, settings, withAnswers } from '../scenarios/expressions/oracle';

const SEED = Number(process.env.JVM_DEBUG_TEST_SEED ?? 1);
const ROWS = Number(process.env.JVM_DEBUG_TEST_ROWS ?? 40);
const PER_ROW = 8;

const oneOf = (words) => fc.constantFrom(...words.split(' '));
/** Writes its parts out with a space between them. */
const written = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));

// Literals are folded by the checker, and the fixture's fields are left to the back ends.
const integralLeaf = fc.oneof(
  oneOf('b s c i l boxed boxedLong letter ints[0]'),
  oneOf("1 31 32 63 64 255 'a' '\\uffff' 0x80000000 Integer.MAX_VALUE Long.MIN_VALUE Long.MAX_VALUE 9007199254740993L"),
  fc.integer().map(String),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((value) => `${value}L`),
);
const floatingLeaf = fc.oneof(
  oneOf('f d boxedDouble'),
  oneOf('0.0 -0.0 0.1f 0.5 1e10f 16777217.0 Float.NaN Float.MIN_VALUE Double.MAX_VALUE Double.NEGATIVE_INFINITY'),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => `${value}d`),
  fc.float({ min: -1e6, max: 1e6, noNaN: true }).map((value) => `${value}f`),
);
const choice = (leaf, ...composites) => fc.oneof({ maxDepth: 4, depthIdentifier: 'tree' }, leaf, ...composites);
const { numeric, logical } = fc.letrec((tie) => {
  const [integral, floating, number, test] = ['integral', 'floating', 'numeric', 'logical'].map(tie);
  // A cast takes only a primitive to a narrower type.
  const narrowed = (types) => written('(', oneOf(types), ') + (', number, ')');
  return {
    integral: choice(
      integralLeaf,
      written('(', integral, oneOf('+ - * & | ^ << >> >>>'), integral, ')'),
      written('(', integral, oneOf('/ %'), '(', integral, '| 1 ) )'),
      written(oneOf('- ~ +'), integral),
      narrowed('byte short char int long'),
      written('(', test, '?', integral, ':', integral, ')'),
    ),
    floating: choice(
      floatingLeaf,
      written('(', floating, oneOf('+ - * / %'), number, ')'),
      written('(', number, oneOf('+ - * / %'), floating, ')'),
      written('-', floating),
      narrowed('float double'),
      written('(', test, '?', number, ':', floating, ')'),
    ),
    numeric: fc.oneof(integral, floating),
    logical: choice(
      oneOf('yes flag false'),
      written('( +', number, oneOf('< <= > >= == !='), number, ')'),
      written('(', test, oneOf('&& || & | ^'), '!', test, ')'),
    ),
  };
});
const compound = written(
  '{',
  oneOf('byte short char int long float double'),
  'a = 100; a',
  oneOf('+= -= *='),
  numeric,
  ';',
);
const statement = fc.oneof(
  { weight: 5, arbitrary: numeric.map((value) => `all += Show.of(${value});`) },
  { weight: 1, arbitrary: logical.map((value) => `all += Show.of(${value});`) },
  { weight: 1, arbitrary: numeric.map((value) => `all += ${value};`) },
  { weight: 1, arbitrary: compound.map((start) => `${start} all += Show.of(a); }`) },
);

onEachJdk('generated arithmetic', (jdk) => {
  it('agrees with javac and the JVM in value and type', async () => {
    const rows = fc
      .sample(fc.array(statement, { minLength: PER_ROW, maxLength: PER_ROW }), { seed: SEED, numRuns: ROWS })
      .map((statements) => ({
        marker: 'fields',
        text: `String all = "";\n${statements.join('\n')} => all`,
        lacksVar: jdk.version < 10,
      }));
    const session = await launch(jdk, 'expr.Frames', { breakAt: 'fields', settings });
    await session.nextStop();
    assertNone(await disagreements(session, withAnswers(jdk, session.file, 'expr.Frames', rows), { batchSize: 1 }));
  }).timeout(PATIENCE);
});
