import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/files';
import { NEWEST } from '../support/jdks';
import { fixtureConfig, launch, Session } from '../support/session';

describe('the trace', () => {
  it('has both protocols by name, and no value of the environment', async () => {
    const folder = folderWith({ '.env': 'FROM_FILE=file-secret' });
    const trace = path.join(folder, 'logs', 'trace.log');
    const session = await launch(NEWEST, 'app.Steps', {
      trace,
      stopOnEntry: true,
      env: { PIN: '42', TOKEN: 'env-secret' },
      envFile: path.join(folder, '.env'),
    });
    await session.nextStop();
    assert.equal(
      await session.valueOf('System.getenv("TOKEN") + System.getenv("FROM_FILE")'),
      '"env-secretfile-secret"',
    );
    const log = readFileSync(trace, 'utf8');
    for (const line of [
      /DAP {2}-> #1 initialize/,
      /"PIN":"<hidden>"/,
      /JDWP -> #\d+ EventRequest.Set/,
      /JDWP <- event .*"breakpoint"/,
      /DAP {2}<- event stopped/,
    ])
      assert.match(log, line);
    assert.doesNotMatch(log, /-secret/);
    assert.ok(session.output('console').includes(trace));
  });

  it('says so when its file cannot be written', async () => {
    const message = await (
      await Session.open()
    ).refusal('launch', { ...fixtureConfig(NEWEST, 'app.Steps'), trace: folderWith() });
    assert.match(message, /The trace cannot be written.*Set "trace"/);
  });
});
