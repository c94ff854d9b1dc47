import assert from 'node:assert/strict';
import path from 'node:path';
import { folderWith } from '../../support/files';
import { fixtureSource, javac, onEachJdk } from '../../support/jdks';
import { listeningFixture } from '../../support/jvm';
import { fixtureConfig, Session } from '../../support/session';
import { assertNone, disagreements, disagreementsInFrames, PATIENCE, settings, tableRows, withAnswers } from './oracle';

const NEEDS_SOURCE = /^(imports|constants)\./;

onEachJdk('expressions', (jdk) => {
  const answered = () => withAnswers(jdk, fixtureSource(jdk, 'expr.Frames'), 'expr.Frames', tableRows(jdk));

  // test/differential has all the rows.
  it('have the value and the static type that javac and the JVM give them, in every kind of frame', async () => {
    const rows = answered().filter(({ marker }, index) => marker !== 'fields' || index % 3 === 0);
    assertNone(await disagreementsInFrames(jdk, rows));
  }).timeout(PATIENCE);

  it('need neither source nor -g, in a loader of their own on a JVM attached from an empty folder', async () => {
    const sourcePath = path.dirname(path.dirname(fixtureSource(jdk, 'expr.Frames')));
    const sources = ['Frames', 'Base'].map((name) => fixtureSource(jdk, `expr.${name}`));
    const classes = javac(jdk, folderWith(), '-g:none', '-sourcepath', sourcePath, ...sources);
    const { port } = await listeningFixture(jdk, 'expr.Isolated', { suspend: 'y', args: [classes] });
    const breakpoints = ['Frames.fields', 'Frames.locals', 'Frames$Stock.put'].map((name) => ({
      name: `expr.${name}`,
    }));
    const before = (it) => it.request('setFunctionBreakpoints', { breakpoints });
    const session = await (await Session.open()).start('attach', { port, cwd: folderWith(), settings }, { before });

    await session.nextStop();
    const all = answered();
    const rows = all.filter(
      ({ marker, table }, index) => marker === 'fields' && !NEEDS_SOURCE.test(table) && index % 5 === 0,
    );
    const found = await disagreements(session, rows, { backEnds: ['interpreted'] });
    for (const [text, withNames] of [
      ['this.text + arg1[arg0 - 1]', 'this.text + rest[count - 1]'],
      [
        'arg3.stream().map(x -> x.toString() + arg1.intValue()).toList().get(0)',
        'extras.stream().map(x -> x.toString() + value.intValue()).toList().get(0)',
      ],
    ]) {
      await session.continue();
      await session.nextStop();
      const row = all.find((each) => each.text === withNames);
      if (row || jdk.version >= 17) found.push(...(await disagreements(session, [{ ...row, text }])));
    }
    assertNone(found);
  }).timeout(PATIENCE);

  it('say so where a type is lost with the source, and the value depends on it', async () => {
    const { port } = await listeningFixture(jdk, 'expr.Frames', { suspend: 'y' });
    const breakpoints = [
      {
        name: 'expr.Show.here',
        condition: 'new Error().getStackTrace()[1].getMethodName().startsWith("lambda$creators")',
      },
    ];
    const before = (it) => it.request('setFunctionBreakpoints', { breakpoints });
    const session = await (await Session.open()).start('attach', { port, cwd: folderWith(), settings }, { before });
    await session.nextStop();
    session.frame = (await session.stack())[1];
    for (const expression of [
      'Overloads.text(entry.getKey())',
      'Overloads.pick(entry.getValue().get(0))',
      'yes ? entry.getValue().get(0) : 0.5',
    ])
      assert.match(await session.errorOf(expression), /static type of a value is not known.*Cast the value/);
    for (const [expression, value] of [
      ['Overloads.text((String) entry.getKey()) + Overloads.text(entry.getValue())', '"StringObject"'],
      ['new StringBuilder().append(entry.getKey()).append(entry.getValue().get(0) + 1).toString()', '"a6"'],
      ['entry.getValue().stream().filter(n -> n > words.size()).count()', '3'],
    ])
      assert.equal(await session.valueOf(expression), value, expression);
  });
});

onEachJdk(
  'expressions in a compact source file',
  (jdk) => {
    it('see its members, and the classes of the modules that it imports', async () => {
      const rows = [
        'twice(total) + this.total + names.get(0)',
        'items.stream().map(item -> new Item(item.name(), twice(item.price))).toList()',
        'new Basket().size',
        'new ReentrantLock().isLocked()',
        'ChronoUnit.DAYS.getDuration().toHours()',
        'JDBCType.INTEGER.getName()',
        'Level.INFO.intValue()',
        'IO.class',
      ].map((text) => ({ marker: 'compact', text }));
      const file = fixtureSource(jdk, 'expr.Compact');
      const session = await (
        await Session.open()
      ).start('launch', { ...fixtureConfig(jdk, 'Compact'), settings }, { file, breakAt: 'compact' });
      await session.nextStop();
      assertNone(await disagreements(session, withAnswers(jdk, file, 'Compact', rows)));
    });
  },
  25,
);
