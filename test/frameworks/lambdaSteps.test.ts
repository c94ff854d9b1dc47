import assert from 'node:assert/strict';
import path from 'node:path';
import { ROOT } from '../support/files';
import { JDKS } from '../support/jdks';
import { mainWith, runningProgram } from '../support/runningProgram';
import { launchFile } from '../support/session';
import { jarsOf } from './support/languages';

const folder = path.join(ROOT, 'test/fixtures/handoffs');

async function targetsOf(session) {
  return (await session.request('stepInTargets', { frameId: session.frame.id })).targets;
}

async function targetId(session, label) {
  const targets = await targetsOf(session);
  const target = targets.find((each) => each.label === label);
  assert.ok(target, `no ${label} among ${targets.map((each) => each.label).join('; ')}`);
  return target.id;
}

for (const jdk of JDKS)
  describe(`Stepping into a lambda on another thread (JDK ${jdk.version})`, function () {
    this.timeout(300_000);
    const start = (breakAt) =>
      launchFile(jdk, folder, 'Handoffs.java', {
        classPaths: jarsOf('io.projectreactor:reactor-core:3.7.12'),
        breakAt,
      });

    it('ends in the run of the object that this thread made, while six others make the same lambdas', async () => {
      const mine = (marker) => ({ marker, condition: 'id == 1' });
      const session = await start(mine('submit'));
      /** Sets the next breakpoint while all that could pass it waits for the lambda. */
      const follow = async (from, label, to, locals, next) => {
        await session.expectStop(from);
        const origin = session.threadId;
        await session.breakAt();
        const stop = await session.step('stepIn', to, locals, { targetId: await targetId(session, label) });
        assert.deepEqual([stop.reason, stop.preserveFocusHint], ['step', undefined]);
        assert.notEqual(session.threadId, origin);
        if (!locals) assert.equal(await session.valueOf('id'), '1');
        await session.breakAt(mine(next));
        await session.continue();
      };
      await follow('submit', 'lambda for ExecutorService.submit(Callable)', 'submitted', { id: '1' }, 'supply');
      await follow(
        'supply',
        'lambda for CompletableFuture.supplyAsync(Supplier, Executor)',
        'work',
        undefined,
        'thread',
      );
      await follow('thread', 'lambda for new Thread(Runnable)', 'ran', undefined, 'map');
      await follow('map', 'lambda for Mono.map(Function)', 'mapped', { id: '1', value: '1' }, 'keep');
      await follow('keep', 'lambda (IntSupplier)', 'kept', { id: '1' }, 'virtual');
      await follow('virtual', 'lambda for ThreadFactory.newThread(Runnable)', 'onVirtual', { id: '1' }, 'branch');

      await session.expectStop('branch');
      await session.step('stepIn', 'never', {}, { targetId: await targetId(session, 'lambda (Runnable)') });
      const lambdas = (await targetsOf(session)).filter(({ label }) => label.startsWith('lambda'));
      assert.deepEqual(
        lambdas.map(({ label }) => label),
        [
          'lambda for CompletableFuture.whenComplete(BiConsumer)',
          'lambda 1 for CompletableFuture.thenRun(Runnable)',
          'lambda 2 for CompletableFuture.thenRun(Runnable)',
        ],
      );
      await session.request('stepIn', { threadId: session.threadId, targetId: lambdas[0].id });
      assert.equal(await session.expectExit(), 0);
      assert.match(session.output('console'), /The lambda that you stepped into had not run/);
    });

    it('tells the runs of a lambda that captures nothing apart, and follows one of a later line of a chain', async () => {
      const session = await start('count');
      await session.expectStop('count');
      await session.step('stepIn', 'shared');
      const shared = await targetId(session, 'lambda for ExecutorService.submit(Runnable)');
      await session.step('stepIn', 'counted', {}, { targetId: shared });
      assert.equal(await session.valueOf('TOTAL.get()'), '1');
      assert.match(session.output('console'), /captures nothing/);

      await session.breakAt('supply');
      await session.continue();
      await session.expectStop('supply');
      const label = 'lambda for CompletableFuture.thenApplyAsync(Function, Executor)';
      await session.step('stepIn', 'applied', { id: '0' }, { targetId: await targetId(session, label) });
    });
  });

describe('A step that waits for a lambda', () => {
  it('outlasts a hot code replace of its class', async () => {
    const members = `Runnable kept;
      String round() {
        if (kept != null) kept.run();
        kept = new Runnable() { // @make
          public void run() {
            System.out.println("old"); // @body
          }
        };
        return "made";
      }`;
    const running = await runningProgram(JDKS[0], 'launch', { 'Main.java': mainWith(members) }, 'Main');
    const { session } = running;
    await session.breakAt('make');
    await running.begin();
    await session.expectStop('make');
    await session.breakAt();
    const { id } = (await targetsOf(session)).find(({ label }) => label.startsWith('lambda'));
    await session.request('stepIn', { threadId: session.threadId, targetId: id });
    await running.result();
    running.edit('Main.java', '"old"', '"new"');
    assert.deepEqual(await running.swap(), ['Main$1']);
    await running.begin();
    await session.expectStop('body');
  });
});
