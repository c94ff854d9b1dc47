import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { launch as launchFixture, valuesOf } from '../support/session';

const scenarios = (instrument) => (jdk) => {
  const launch = (mainClass, { settings, ...options }) =>
    launchFixture(jdk, mainClass, { ...options, settings: { ...settings, instrument } });

  it('a condition is right when many threads hit at once', async () => {
    const session = await launch('app.Workers', {
      args: '8 60',
      breakAt: {
        marker: 'count',
        condition:
          'label.endsWith("r" + (id + 50)) && java.util.Arrays.asList(id).stream().anyMatch(x -> x + 50 == round)',
      },
    });
    const seen = [];
    while (seen.length < 8) {
      await session.expectStop('count');
      seen.push(valuesOf(await session.locals()).label);
      await session.continue();
    }
    await session.expectExit();
    assert.deepEqual(
      seen.toSorted(),
      Array.from({ length: 8 }, (_, id) => `"w${id}r${id + 50}"`),
    );
  });

  it('hit conditions count the hits at which the condition holds', async () => {
    const cases = { 5: '4', '==5': '4', '>9': '9 10', '>= 10': '9 10', '%5': '4 9' };
    const breakAt = [
      ...Object.keys(cases).map((hitCondition) => ({
        marker: 'work',
        hitCondition,
        logMessage: `${hitCondition}:{round}`,
      })),
      { marker: 'count', condition: 'round % 2 == 1', hitCondition: '3' },
      { marker: 'joined', hitCondition: 'often' },
    ];
    const session = await launch('app.Workers', { args: '1 11', breakAt });
    assert.match(session.breakpoints.at(-1).message, /"often" is not understood/);
    await session.expectStop('count', { round: '5' });
    await session.continue();
    await session.expectExit();
    const lines = session.output('console').split('\n');
    for (const [hit, rounds] of Object.entries(cases))
      assert.equal(
        lines
          .filter((line) => line.startsWith(`${hit}:`))
          .map((line) => line.split(':')[1])
          .join(' '),
        rounds,
        hit,
      );
  });

  it('a logpoint prints values as the program would, and never stops', async () => {
    const session = await launch('app.Workers', {
      args: '1 1',
      breakAt: { marker: 'count', logMessage: '{label} {done} {new int[] {7}[0] + "}"} \\{x\\} {nope} {1.0 / 4}' },
    });
    await session.expectExit();
    assert.match(session.output('console'), /^w0r0 0 7\} \{x\} <Cannot find nope.*> 0.25\n$/);
  });

  it('on a line with lambdas, they apply in the code that has their variables', async () => {
    const breakAt = [
      { marker: 'lambdas', condition: 'a == 2' },
      { marker: 'lambdas', logMessage: 'b is {b}' },
    ];
    const session = await launch('app.Places', { breakAt: breakAt[0] });
    await session.expectStop('lambdas', { a: '2' });
    await session.continue();
    await session.expectExit();
    const logging = await launch('app.Places', { breakAt: breakAt[1] });
    await logging.expectExit();
    assert.equal(session.output('console') + logging.output('console'), 'b is 10\nb is 20\n');
  });

  it('on a line with a lambda, they reach the variables that it has not captured', async () => {
    const logged = async (logMessage) => {
      const session = await launch('expr.Frames', { breakAt: { marker: 'oneLine', logMessage } });
      await session.expectExit();
      return session.output('console');
    };
    assert.deepEqual(await Promise.all(['{text}', '{word} {text.length()}'].map(logged)), [
      'hides a field\n',
      'pear 13\nfig 13\n',
    ]);
  });

  it('refuses a condition, a log message or a hit count with a syntax error as it is set', async () => {
    const rules = [
      [{ condition: 'round +' }, /^The condition "round \+" is not valid Java: Syntax error.*column 8/],
      [{ logMessage: 'round {round +} of {id}' }, /^\{round \+\} in the log message is not valid Java: Syntax error/],
      [{ hitCondition: 'twice' }, /^The hit condition "twice" is not understood/],
    ];
    const breakAt = rules.map(([rule]) => ({ marker: 'work', ...rule }));
    const session = await launch('app.Workers', { args: '1 3', breakAt });
    for (const [at, [, why]] of rules.entries()) {
      assert.deepEqual([session.breakpoints[at].verified, session.breakpoints[at].reason], [false, 'failed']);
      assert.match(session.breakpoints[at].message, why);
    }
    assert.equal(await session.expectExit(), 0);
    assert.equal(session.output('console'), '');
  });

  for (const [condition, why] of [
    ['round', /int cannot be converted to boolean/],
    ['1 / (round - round) > 0', /by zero/],
    ['Hazards.spin() > 0', /Timed out/],
  ]) {
    it(`the failing condition "${condition}" stops once and says why`, async () => {
      const session = await launch('app.Workers', {
        args: '1 3',
        breakAt: { marker: 'work', condition },
        settings: { evaluationTimeout: why.test('Timed out') ? 300 : 50_000 },
      });
      assert.match((await session.expectStop('work', { round: '0' })).text, why);
      await session.continue();
      assert.equal(await session.expectExit(), 0);
      assert.match(session.output(), /done 3/);
    });
  }
};

onEachJdk('conditions, hit counts and logpoints', scenarios('auto'));
onEachJdk('conditions, hit counts and logpoints with no probes', scenarios('never'));
