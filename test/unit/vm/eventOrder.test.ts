import assert from 'node:assert/strict';
import { EventRequests } from '../../../src/vm/events/eventRequests';

describe("an event that overtakes its request's reply", () => {
  it("holds back its thread's later events, and no other's", async () => {
    const answers = [];
    const requests = new EventRequests({ send: () => new Promise((resolve) => answers.push(resolve)) } as never);
    const add = () => requests.add({ kind: 'methodEntry', modifiers: [], observe() {} }).ready;
    const known = add();
    answers[0](1);
    await known;
    void add();

    const order = [];
    const route = async (name, request, thread) => {
      const awaited = requests.awaited([{ request }] as never, thread);
      if (awaited) await awaited;
      order.push(name);
    };
    const routed = Promise.all([route('early', 2, 7n), route('later', 1, 7n), route('other', 1, 8n)]);
    answers[1](2);
    await routed;
    assert.deepEqual(order, ['other', 'early', 'later']);
    assert.equal(requests.awaited([{ request: 1 }] as never, 7n as never), undefined);
  });
});
