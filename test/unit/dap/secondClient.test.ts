import assert from 'node:assert/strict';
import { DapConnection } from '../../../src/dap/connection';
import { Journal } from '../../../src/mcp/programs/journal';
import { setExceptionFilters } from '../../../src/session/operations/breakpoints';

describe("a second client of an editor's session", () => {
  it('hears what the editor hears', () => {
    const [journal, events] = [new Journal(), []];
    const connection = new DapConnection(undefined, journal);
    connection.onDidSendMessage(({ event }) => events.push(event));
    connection.session.client.exited(3);
    assert.deepEqual([events, journal.exitCode], [['exited'], 3]);
  });

  it("keeps its exception filters until the editor's have changed", async () => {
    const connection = new DapConnection(undefined, new Journal());
    const { session } = connection;
    const afterSending = (...filters) =>
      new Promise((resolve) => {
        connection.onDidSendMessage(() => resolve([...session.exceptionFilters.keys()]));
        connection.handleMessage({
          type: 'request',
          seq: 1,
          command: 'setExceptionBreakpoints',
          arguments: { filters },
        });
      });
    assert.deepEqual(await afterSending('uncaught'), ['uncaught']);
    await setExceptionFilters(session, [{ filterId: 'caught' }]);
    assert.deepEqual(await afterSending('uncaught'), ['caught']);
    assert.deepEqual(await afterSending('userUnhandled'), ['userUnhandled']);
  });
});
