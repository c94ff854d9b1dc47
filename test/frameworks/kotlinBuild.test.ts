import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterTest } from '../support/cleanUp';
import { edit, folderWith, lineOf, ROOT } from '../support/files';
import { agent, Process } from '../support/jvm';
import { Session } from '../support/session';
import { buildsOf, JDK, launchIn, ranIn, refusedIn } from './support/builds';
import { KOTLIN_BUILDS } from './support/kotlinBuilds';
import { jarsOf, KOTLIN_VERSION } from './support/languages';

function bakery(tool) {
  const { files, adapterEnv, stop } = KOTLIN_BUILDS[tool]();
  const cwd = folderWith(files);
  afterTest(stop);
  cpSync(path.join(ROOT, 'test/fixtures/kotlinBuild'), cwd, { recursive: true });
  const file = (name) => path.join(cwd, 'src', name === 'Checks' ? 'test' : 'main', 'kotlin', `${name}.kt`);
  return { cwd, file, adapterEnv };
}

/** The program prints a line of names and values in each round, and then stops. */
function roundsOf(session, file, output = () => session.output()) {
  const swap = async () => (await session.request('redefineClasses')).changedClasses;
  let count = 0;
  const stopped = async () => {
    await session.expectStop('round', {}, file('Main'));
    const line = await output(new RegExp(`^(?:label=.*\\n){${count++}}(label=.*)\\n`, 'm'));
    return Object.fromEntries(line[1].split(' | ').map((pair) => pair.split('=')));
  };
  const round = async () => (await session.continue(), stopped());
  const after = async (name, from, to) => (edit(file(name), from, to), await swap(), round());
  return { swap, stopped, round, after };
}

async function launchBakery({ cwd, file, adapterEnv }) {
  const session = await launchIn(cwd, { file: file('Main'), breakAt: 'round', adapterEnv });
  const rounds = roundsOf(session, file, (pattern) => session.untilOutput(pattern));
  return { session, ...rounds, first: await rounds.stopped() };
}

function errorsOf(session) {
  return session
    .bodiesOf('compileErrors')
    .at(-1)
    .errors.map(({ file, line, message }) => `${path.basename(file)}:${line} ${message}`);
}

describe('a Kotlin project', function () {
  this.timeout(600_000);

  it('takes edits of each kind while it runs, without Maven', async () => {
    const project = bakery('maven');
    const { file } = project;
    const { session, first, swap, stopped, round, after } = await launchBakery(project);
    assert.deepEqual(first, {
      label: 'fresh 3',
      price: '107',
      size: 'large',
      shape: 'round 2',
      offers: '[9, 5]',
      java: 'base 100',
      weight: '[4, 2]',
      baked: '[]',
    });

    // The class is opened by a compiler plugin, and uses an internal function of a sibling file.
    edit(file('Counter'), '"fresh " + stock()', '"warm " +\n stock()');
    assert.deepEqual(await swap(), ['bakery.Counter', 'bakery.CounterKt']);
    await session.breakIn(file('Counter'), 'label');
    await session.continue();
    await session.expectStop('label', { text: '"warm 3"' }, file('Counter'));
    await session.breakIn(file('Counter'));
    assert.equal((await round()).label, 'warm 3');

    assert.equal((await after('Prices', 'amount + 7', 'amount + 8')).price, '108');
    const { price, java } = await after('Prices', 'BASE = 100', 'BASE = 200');
    assert.deepEqual([price, java], ['208', 'base 200']);
    assert.equal((await after('Shapes', '"round $', '"ring $')).shape, 'ring 2');
    assert.equal((await after('Counter', 'Loaf.WHEAT -> "small"', '')).size, 'large');

    // Callers change with what no descriptor tells: the names of parameters, and type arguments.
    assert.equal((await after('Weights', 'full: Int, tare: Int', 'tare: Int, full: Int')).weight, '[4, 2]');
    assert.equal((await after('Weights', 'listOf(1)', 'listOf(1.5)')).weight, '[4, 2.5]');
    // The copy of this inline function has a state machine that names no source.
    edit(file('Scale'), 'fun weight() = listOf(', 'fun weight() = listOf(sifted { 6 }.now(), ');
    assert.equal((await after('Scale', '+ 1', '+ 2')).weight, '[6, 4, 3.5]');
    renameSync(file('Weights'), file('Masses'));
    assert.equal((await after('Masses', 'full - tare', 'full + tare')).weight, '[6, 6, 3.5]');
    assert.equal((await after('Scale', 'tare = 1', 'tare = 2')).weight, '[6, 7, 3.5]');
    assert.doesNotMatch(session.output('console'), /value of/);
    await after('Oven', 'rounds = 0', 'rounds = 1');
    assert.match(session.output('console'), /^Night keeps its value of rounds, since an initializer runs only once/m);

    // The lambdas that exist keep their jobs, though the compiler numbers them anew.
    edit(file('Counter'), 'all.add { it - 1 }', 'all.add { -it }\n all.add { it - 1 }');
    assert.equal((await after('Counter', 'it / 2', 'it / 5')).offers, '[9, 2]');

    writeFileSync(file('Extras'), 'package bakery\ninternal fun String.loud() = uppercase()');
    edit(
      file('Counter'),
      'internal fun',
      'private val mark by lazy { "!" }\n fun marked(s: String) =\n s + mark // @new\n internal fun',
    );
    assert.equal((await after('Counter', 'return text', 'return marked(text.loud())')).label, 'WARM 3!');
    await session.breakIn(file('Counter'), 'new');
    edit(file('Counter'), 'text.loud()', '"$text?".loud()');
    await swap();
    await session.continue();
    await session.expectStop('new', { s: '"WARM 3?"' }, file('Counter'));
    assert.equal(await session.valueOf('listOf(s).map { marked(s = it) + mark }[0]'), '"WARM 3?!!"');
    await session.breakIn(file('Counter'));
    await session.continue();
    await stopped();

    // A suspended coroutine goes on in the new code if it has saved what that needs, and else in the old.
    assert.equal((await after('Oven', 'shaped done', 'shaped ready')).baked, '[BUN ready, Oven cleaned]');
    edit(file('Oven'), 'val shaped =', 'val heat = dough.length * 60L\n Night.sleep()\n val shaped =');
    edit(file('Oven'), 'val name =', 'val count = listOf(1, 2)\n Night.sleep()\n val name =');
    edit(file('Oven'), 'name cleaned', 'name cleaned $count');
    assert.equal((await after('Oven', 'shaped ready', 'shaped at $heat')).baked, '[BUN ready, Oven cleaned]');
    assert.match(session.output('console'), /already entered bakery.Oven.bake finishes it in the old code/);
    assert.equal((await after('Oven', 'shaped at', 'shaped by')).baked, '[BUN by 180, Oven cleaned [1, 2]]');

    edit(file('Prices'), 'fun shelf()', 'fun rack()');
    assert.match(await session.refusal('redefineClasses'), /Compilation with Kotlin failed.*Counter.kt:\d+: Unres/);
    assert.match(errorsOf(session).join(), /^Counter.kt:\d+ Unresolved reference 'shelf'/);
    edit(file('Prices'), 'fun rack()', 'fun shelf()');
    edit(file('Counter'), 'RYE, SPELT', 'RYE, SPELT, OAT');
    assert.match(await session.refusal('redefineClasses'), /bakery.Loaf adds the constant OAT.*Restart it/);
    assert.equal((await round()).label, 'WARM 3?!');
    assert.equal(session.output('console').match(/BUILD SUCCESS/g).length, 1);
  });

  it('is tested, edited and launched again with Gradle', async () => {
    const { cwd, file, adapterEnv } = bakery('gradle');
    const run = (config) => ranIn(cwd, { adapterEnv, ...config });
    assert.deepEqual((await run({ test: 'src/test/kotlin/Checks.kt' })).verdicts, [
      'bakery.CounterTest#adds tax (7), a + b passed',
      'bakery.CounterTest#counts the stock passed',
      'bakery.CounterTest#opens passed',
      'bakery.CounterTest$Sizes#is large[1] passed',
      'bakery.CounterTest$Sizes#is large[2] failed',
      'bakery.ShapeTest#describes passed',
    ]);
    const chosen = ['CounterTest#adds tax (7), a + b', 'CounterTest#opens', 'CounterTest$Sizes#is large[1]'];
    assert.deepEqual(
      (await run({ test: chosen })).verdicts,
      chosen.map((each) => `bakery.${each} passed`),
    );
    for (const [mainClass, said] of [
      ['bakery.Tools', 'tools\n'],
      ['bakery.Seeder', 'seeder\n'],
    ])
      assert.equal((await run({ mainClass })).output, said);

    const entered = await launchIn(cwd, { adapterEnv, mainClass: file('Checks'), stopOnEntry: true });
    await entered.expectStop('entry', {}, file('Checks'));
    await entered.request('disconnect');

    const test = 'bakery.CounterTest#counts the stock';
    edit(file('Prices'), 'shelf() = 2', 'shelf() = 4');
    edit(file('Checks'), 'assertEquals(3,', 'assertEquals(5,');
    const session = await launchIn(cwd, { adapterEnv, test, file: file('Checks'), breakAt: 'stock' });
    await session.expectStop('stock', { stock: '5' });
    edit(file('Counter'), 'shelf() + 1', 'shelf() + 2');
    edit(file('Checks'), 'describe(Square)', 'describe(Square).trim()');
    assert.deepEqual((await session.request('redefineClasses')).changedClasses, ['bakery.Counter']);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    assert.deepEqual(buildsOf(session), []);
    const again = await run({ test });
    assert.deepEqual([again.results[0].actual, again.builds], ['6', []]);

    edit(file('Counter'), 'shelf() + 2', 'shelf() + two');
    const line = readFileSync(file('Counter'), 'utf8').split('two')[0].split('\n').length;
    const unresolved = [`Counter.kt:${line} Unresolved reference 'two'.`];
    assert.deepEqual(errorsOf((await refusedIn(cwd, { adapterEnv, test })).session), unresolved);
    // Its inferred type changes, which is Gradle's to follow into the tests.
    edit(file('Counter'), 'shelf() + two', 'shelf() + 1L');
    edit(file('Checks'), 'assertEquals(5, stock)', 'assertEquals(5, stock.missing)');
    const { session: refused } = await refusedIn(cwd, { adapterEnv, test });
    assert.match(refused.output('console'), /Gradle runs, since a declaration or an inline function of Counter has/);
    assert.deepEqual(errorsOf(refused), [
      `Checks.kt:${lineOf(file('Checks'), 'stock')} Unresolved reference 'missing'.`,
    ]);
  });

  it('takes an edit after an attach, and leaves one to the build where kapt may act on it', async () => {
    const project = bakery('maven');
    const { cwd, file } = project;
    await (await launchBakery(project)).session.request('disconnect');
    // Maven itself leaves the classes of a file that has gone.
    renameSync(file('Weights'), file('Masses'));
    await (await launchBakery(project)).session.request('disconnect');
    const isBuilt = (name) => existsSync(path.join(cwd, `target/classes/bakery/${name}.class`));
    assert.deepEqual(['WeightsKt', 'MassesKt', 'Ledger'].map(isBuilt), [false, true, true]);
    const classPath = [
      path.join(cwd, 'target/classes'),
      ...jarsOf(`org.jetbrains.kotlin:kotlin-stdlib:${KOTLIN_VERSION}`),
    ];
    const options = [agent('server=y,suspend=y,address=127.0.0.1:0'), '-cp', classPath.join(path.delimiter)];
    const jvm = new Process(JDK.java, [...options, 'bakery.Bakery']);
    const [, port] = await jvm.untilOutput(/address: (\d+)/);
    const config = { cwd, hostName: '127.0.0.1', port: Number(port), settings: { javaHome: JDK.home } };
    const session = await (await Session.open()).start('attach', config, { file: file('Main'), breakAt: 'round' });
    const { stopped, after } = roundsOf(session, file, (pattern) => jvm.untilOutput(pattern));
    await stopped();
    assert.equal((await after('Counter', '"fresh " + stock()', 'listOf("a").map(fun(s) = s + s).first()')).label, 'aa');
    assert.doesNotMatch(session.output('console'), /Building/);

    edit(
      path.join(cwd, 'pom.xml'),
      '<executions>',
      `<executions><execution><id>processors</id><goals><goal>kapt</goal></goals><configuration>
        <annotationProcessorPaths><annotationProcessorPath>
          <groupId>org.jetbrains.kotlin</groupId><artifactId>kotlin-stdlib</artifactId><version>${KOTLIN_VERSION}</version>
        </annotationProcessorPath></annotationProcessorPaths>
      </configuration></execution>`,
    );
    assert.equal((await after('Counter', 's + s', 's + "b"')).label, 'ab');
    assert.equal((await after('Prices', 'amount + 7', 'amount + 9')).price, '109');
    assert.match(session.output('console'), /Maven runs, since .*Prices.kt has changed, and kotlin-maven-plugin:kapt/);
  });
});
