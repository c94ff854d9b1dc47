import assert from 'node:assert/strict';
import { StackFrame, ThreadReference } from '../../src/jdwp/commands/threads';
import { ObjectReference } from '../../src/jdwp/commands/objects';
import { asRecords } from '../support/backport';
import { onEachJdk } from '../support/jdks';
import { attach, listeningFixture } from '../support/jvm';
import { valuesOf } from '../support/session';
import { slowLink } from '../support/slowLink';

/** What an editor asks for at a stop. */
async function repaint(session) {
  session.threadId = (await session.event('stopped')).threadId;
  const { threads } = await session.request('threads');
  [session.frame] = await session.stack({ levels: 1 });
  const [locals] = await Promise.all([session.locals(), session.stack({ startFrame: 1, levels: 19 })]);
  return { threads: threads.map(({ name }) => name), locals, values: valuesOf(locals) };
}

async function stepOver(session) {
  await session.request('next', { threadId: session.threadId });
  return repaint(session);
}

async function stopInCrowd(jdk, threads, frames, settings) {
  const jvm = await listeningFixture(jdk, 'app.Crowd', { args: [threads, frames] });
  await jvm.untilOutput(/ready/);
  const link = await slowLink(jvm.port);
  const session = await attach(jdk, 'app.Crowd', { port: link.port, breakAt: 'lap', settings });
  jvm.child.stdin.write('\n');
  const screen = await repaint(session);
  const toFirstStop = link.depth;
  await session.breakAt();
  return { jvm, link, session, screen, toFirstStop };
}

/** The least of several counts, since a busy machine can only add to one. */
async function fewestTrips(link, times, work) {
  const counts = [];
  for (let at = 0; at < times; at++) counts.push((await link.measure(() => work(at))).trips);
  return Math.min(...counts);
}

const countOf = (commands, { code }) => commands.filter((packet) => packet.code === code).length;

onEachJdk('round trips on a slow link', (jdk) => {
  for (const [threads, frames] of [
    [5, 3],
    [300, 600],
  ]) {
    it(`stay within their budget with ${threads} threads and ${frames} frames`, async () => {
      const { link, session, toFirstStop } = await stopInCrowd(jdk, threads, frames);
      assert.ok(toFirstStop <= 32, `${toFirstStop} to the first stop`);
      let screen;
      // With 300 threads, a busy machine adds a trip to one step in four. The loop has 18 steps.
      const perStep = await fewestTrips(link, 15, async () => (screen = await stepOver(session)));
      assert.ok(perStep <= 3, `${perStep} for a step`);

      const parcels = screen.locals.find(({ name }) => name === 'parcels');
      const perList = await fewestTrips(link, 2, async (half) => {
        const rows = await session.children(parcels, { filter: 'indexed', start: half * 50, count: 50 });
        assert.equal(
          asRecords(jdk, rows[49].value),
          `Parcel[label="parcel ${half * 50 + 49}", grams=${half * 50 + 49}]`,
        );
      });
      assert.ok(perList <= 7, `${perList} to open a list`);
      const perCall = await fewestTrips(link, 3, async (at) =>
        assert.equal(await session.valueOf(`parcels.get(${at}).grams() + tally.ticks`), `${at}`),
      );
      assert.ok(perCall <= 5, `${perCall} to evaluate`);
    });
  }

  it('never make a step show an old value, run code, or leave a pin', async () => {
    const { jvm, link, session } = await stopInCrowd(jdk, 1, 1);
    const { commands } = await link.measure(async () => {
      assert.match((await stepOver(session)).values.tally, /ticks=0, laps=1/);
      await session.breakAt('append');
      await session.continue();
      assert.match((await repaint(session)).values.tally, /laps=6/);
      assert.equal((await stepOver(session)).values.route, 'StringBuilder "north"');
      assert.ok((await stepOver(session)).threads.some((name) => name.startsWith('renamed')));
    });
    assert.equal(
      countOf(commands, ObjectReference.InvokeMethod) + countOf(commands, ObjectReference.DisableCollection),
      0,
    );

    await session.evaluate('tally.laps = 77', 'repl');
    assert.match(valuesOf(await session.locals()).tally, /laps=77/);
    // Another thread changes what is on the screen.
    await stepOver(session);
    jvm.child.stdin.write('x');
    await jvm.untilOutput(/tick 1/);
    assert.match(valuesOf(await session.locals()).tally, /ticks=1/);
  });

  it('are one for each hit of a false condition with no probe, and none for a class without the breakpoint', async () => {
    const { link, session } = await stopInCrowd(jdk, 1, 1, { instrument: 'never' });
    await session.breakAt({ marker: 'hot', condition: 'i == 20' });
    const { commands } = await link.measure(() => session.continue().then(() => session.event('stopped')));
    assert.ok(countOf(commands, ThreadReference.Frames) <= 5);
    assert.ok(countOf(commands, StackFrame.GetValues) <= 24);
    // Parcel and Tally were loaded on the way to the first stop.
    assert.equal(countOf(link.sent, ThreadReference.Resume), 21);
  });
});
