import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { Breakpoints } from '../../../src/terminal/breakpoints';

/** Only the class Cart has a source file. `answer` gives the adapter's word on each breakpoint. */
function breakpointsWith(answer) {
  const [sent, printed] = [[], []];
  const connection = Object.assign(new EventEmitter(), {
    async request(command, { source, breakpoints }) {
      sent.push([command, source?.path, ...breakpoints.map(({ line, name }) => name ?? line)]);
      return { breakpoints: breakpoints.map(answer) };
    },
  });
  const sources = { fileOf: async (className) => (className === 'Cart' ? 'Cart.java' : undefined) };
  return { connection, sent, printed, breakpoints: new Breakpoints(connection, sources, (text) => printed.push(text)) };
}

describe("the terminal's breakpoints", () => {
  it('are sent a file at a time, and by name where there is no file', async () => {
    const { breakpoints, sent } = breakpointsWith(() => ({ verified: true }));
    for (const name of ['Cart:3', 'Cart.add', 'Cart:7', 'Till:9']) await breakpoints.add(name, {});
    await breakpoints.remove('Cart:3');
    assert.deepEqual(sent, [
      ['setBreakpoints', 'Cart.java', 3],
      ['setFunctionBreakpoints', undefined, 'Cart.add'],
      ['setBreakpoints', 'Cart.java', 3, 7],
      ['setFunctionBreakpoints', undefined, 'Cart.add', 'Till:9'],
      ['setBreakpoints', 'Cart.java', 7],
    ]);
    await assert.rejects(breakpoints.remove('Cart:3'), /There is no breakpoint Cart:3/);
  });

  it('say when they are deferred, moved or refused, and a refused one is not kept', async () => {
    const { breakpoints, connection, printed } = breakpointsWith(({ line }) =>
      line === 99 ? { id: line, reason: 'failed', message: 'No code.' } : { id: line, reason: 'pending' },
    );
    for (const name of ['Cart:3', 'Cart:99']) await breakpoints.add(name, {});
    connection.emit('breakpoint', { breakpoint: { id: 3, verified: true, line: 4 } });
    assert.deepEqual(printed, [
      'Deferring breakpoint Cart:3. It will be set after the class is loaded.',
      'Unable to set breakpoint Cart:99: No code.',
      'Set deferred breakpoint Cart:3 (moved to line 4)',
    ]);
    assert.equal(breakpoints.list(), 'Breakpoints set:\n\tbreakpoint Cart:3');
  });
});
