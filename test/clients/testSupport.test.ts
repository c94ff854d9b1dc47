import assert from 'node:assert/strict';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { afterTest } from '../support/cleanUp';
import { CLI, lineOf } from '../support/files';
import { fixtureSource, NEWEST } from '../support/jdks';
import { Process } from '../support/jvm';
import { fixtureConfig } from '../support/session';

describe('the client of @vscode/debugadapter-testsupport', () => {
  it('debugs a program over TCP, from its launch to its end', async () => {
    const server = new Process(process.execPath, [CLI, 'dap', '--port', '0']);
    const [, port] = await server.untilOutput(/127\.0\.0\.1:(\d+)/);
    const client = new DebugClient('', '', 'jvm');
    client.defaultTimeout = 60_000;
    await client.start(Number(port));
    afterTest(() => client.stop());
    const path = fixtureSource(NEWEST, 'app.Steps');
    const stopAt = (reason, marker) => client.assertStoppedLocation(reason, { path, line: lineOf(path, marker) });

    const configured = client.waitForEvent('initialized').then(async () => {
      await client.setBreakpointsRequest({ source: { path }, breakpoints: [{ line: lineOf(path, 'twice') }] });
      await client.configurationDoneRequest();
    });
    const [{ body: stop }] = await Promise.all([
      client.waitForEvent('stopped'),
      stopAt('breakpoint', 'twice'),
      client.launch(fixtureConfig(NEWEST, 'app.Steps')),
      configured,
    ]);
    const { threadId } = stop;
    const [{ body: stack }] = await Promise.all([stopAt('step', 'twiceReturn'), client.nextRequest({ threadId })]);
    const frameId = stack.stackFrames[0].id;
    const [locals] = (await client.scopesRequest({ frameId })).body.scopes;
    assert.deepEqual(
      (await client.variablesRequest(locals)).body.variables.map(({ name, value }) => `${name}=${value}`),
      ['number=2', 'result=4'],
    );
    assert.equal((await client.evaluateRequest({ expression: 'name() + result', frameId })).body.result, '"Ada4"');
    await assert.rejects(client.evaluateRequest({ expression: 'nothing', frameId }), /Cannot find nothing/);

    await client.setBreakpointsRequest({ source: { path }, breakpoints: [] });
    const [{ body: exit }] = await Promise.all([client.waitForEvent('exited'), client.continueRequest({ threadId })]);
    assert.equal(exit.exitCode, 0);
  });
});
