import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { abortable, Deferred, lazy, PromiseCache, Queue, ReadWriteLock, settlesWithin } from '../../../src/util/async';

describe('a shared answer', () => {
  it('is asked for once, and again after a failure', async () => {
    let tries = 0;
    const answer = lazy(async () => (++tries === 1 ? Promise.reject(new Error('first')) : tries));
    await assert.rejects(Promise.all([answer(), answer()]), /first/);
    assert.deepEqual([await answer(), await answer()], [2, 2]);
  });

  it('stays in a full cache while it is used', async () => {
    const cache = new PromiseCache(2);
    const loads = [];
    for (const key of 'abcadeab') await cache.get(key, async () => loads.push(key));
    assert.equal(loads.join(''), 'abcdeb');
  });

  it('is not dropped by the late failure of the one that it replaced', async () => {
    const cache = new PromiseCache();
    const old = new Deferred();
    void cache.get('key', () => old.promise);
    cache.delete('key');
    await cache.get('key', async () => 'new');
    old.reject(new Error());
    await turn();
    assert.equal(await cache.get('key', async () => 'loaded again'), 'new');
  });
});

describe('tasks in order', () => {
  it('go on after one has failed', async () => {
    const queue = new Queue();
    const first = new Deferred();
    let hasRun = false;
    const failed = queue.run(() => first.promise);
    const second = queue.run(async () => (hasRun = true));
    await turn();
    assert.equal(hasRun, false);
    first.reject(new Error('first'));
    await assert.rejects(failed, /first/);
    assert.equal(await second, true);
  });

  it('let reads overlap, and a write run alone', async () => {
    const lock = new ReadWriteLock();
    const ends = { a: new Deferred(), b: new Deferred(), W: new Deferred(), c: new Deferred() };
    let started = '';
    for (const [name, end] of Object.entries(ends))
      void lock[name === 'W' ? 'write' : 'read'](() => ((started += name), end.promise));
    const seen = [];
    for (const end of Object.values(ends)) {
      await turn();
      seen.push(started);
      end.resolve();
    }
    assert.deepEqual(seen, ['ab', 'ab', 'abW', 'abWc']);
  });
});

describe('a wait', () => {
  it("ends with the signal's reason, also if that came first", async () => {
    const never = new Deferred().promise;
    const cancel = new AbortController();
    const waiting = abortable(never, cancel.signal);
    cancel.abort(new Error('enough'));
    await assert.rejects(waiting, /enough/);
    await assert.rejects(abortable(never, cancel.signal), /enough/);
  });

  it('counts a failure as settled', async () => {
    assert.equal(await settlesWithin(Promise.reject(new Error()), 60_000), true);
    assert.equal(await settlesWithin(new Deferred().promise, 0), false);
  });
});
