// What `jvm-debug mcp` promises its client, and the programs that it debugs.
import assert from 'node:assert/strict';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Deferred } from '../../src/util/async';
import { Agent, SERVER_ENV } from '../support/agent';
import { CLI, folderWith } from '../support/files';
import { javac, JDKS } from '../support/jdks';
import { agent as jdwp, isAlive, listeningFixture, Process, runFixture } from '../support/jvm';
import { project, SERVICE } from '../support/agentPrograms';

const [JDK] = JDKS;

function compiled(cwd) {
  const classes = folderWith();
  javac(JDK, classes, '-g', path.join(cwd, SERVICE));
  return classes;
}

async function listeningService(cwd) {
  const jvm = await listeningFixture(JDK, 'app.Service', { classes: compiled(cwd) });
  await jvm.untilOutput(/ready/);
  return jvm;
}

/** It is not our child, so no event tells. */
async function untilGone(pid) {
  while (isAlive(pid)) await setTimeout(20);
}

async function launchedPid(agent) {
  return Number(/\(app.Service\): \w+, process (\d+)/.exec(await agent.call('list_jvms'))[1]);
}

describe('the MCP server', () => {
  it('offers its tools with true hints, in both eras of the protocol', async () => {
    for (const mode of ['legacy', { pin: '2026-07-28' }]) {
      const agent = await Agent.open(folderWith(), { versionNegotiation: { mode } });
      const { tools } = await agent.client.listTools();
      const named = (test) =>
        tools
          .filter(({ annotations }) => test(annotations))
          .map(({ name }) => name)
          .join(' ');
      assert.equal(
        named((hints) => hints.readOnlyHint),
        'stack variables list_jvms',
      );
      assert.equal(
        named((hints) => hints.destructiveHint),
        'launch attach set_breakpoints evaluate command stop',
      );
      assert.equal(
        named((hints) => !hints.readOnlyHint && !hints.destructiveHint),
        'continue step',
      );
      assert.match(await agent.command('help roots'), /keeps an object alive/);
    }
  });

  it('reports progress, and a cancelled wait leaves the session as it was', async () => {
    const agent = await Agent.open(project());
    const cancelOnceWaiting = async (name, args) => {
      const [cancel, waiting] = [new AbortController(), new Deferred()];
      const onprogress = ({ message }) => message === 'Waiting for a stop' && waiting.resolve();
      const answer = agent.call(name, args, { signal: cancel.signal, onprogress });
      await Promise.race([waiting.promise, answer]);
      const pid = await launchedPid(agent);
      cancel.abort();
      await assert.rejects(answer);
      return pid;
    };
    const service = { mainClass: 'app.Service', breakpoints: [agent.at(SERVICE, 'serve')] };
    await agent.call('launch', { ...service, waitForOutput: 'ready' });
    await cancelOnceWaiting('continue');
    await agent.command('input ant');
    assert.match(await agent.call('continue'), /word = "ant"/);
    await agent.call('stop');

    // It is compiled by now, so the call is not over before the program runs.
    await untilGone(await cancelOnceWaiting('launch', service));
  });

  for (const [how, leave] of Object.entries({
    'closes its pipe': (agent) => agent.client.close(),
    'kills the server': (agent) => process.kill(agent.transport.pid, 'SIGKILL'),
  }))
    it(`ends a launched program and lets an attached one run on, when its client ${how}`, async () => {
      const agent = await Agent.open(project());
      const jvm = await listeningService(agent.cwd);
      await agent.call('launch', { mainClass: 'app.Service', waitForOutput: 'ready' });
      const pid = await launchedPid(agent);
      assert.match(await agent.call('attach', { processId: jvm.pid }), /Attached.*"main": running in .*Service.main/s);
      await agent.call('set_breakpoints', { breakpoints: [agent.at(SERVICE, 'serve')] });
      jvm.type('ant');
      assert.match(await agent.call('continue'), /word = "ant"/);
      await leave(agent);
      await Promise.all([untilGone(pid), jvm.untilOutput(/served ant/)]);
    });

  it('writes nothing but the protocol to stdout', async () => {
    const server = new Process(process.execPath, [CLI, 'mcp'], { cwd: project(), env: SERVER_ENV });
    const send = (id, method, params) => server.type(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
    send(1, 'initialize', {
      protocolVersion: '2024-11-05',
      capabilities: {},
      clientInfo: { name: 'old', version: '1' },
    });
    send(2, 'tools/call', { name: 'launch', arguments: { mainClass: 'app.Shop', waitSeconds: 600 } });
    await server.untilOutput(/"id":2.*\n/);
    server.child.stdin.end();
    assert.equal(await server.exited, 0);
    const messages = server.output
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    assert.deepEqual(
      messages.map(({ id }) => id),
      [1, 2],
    );
    assert.match(messages[1].result.content[0].text, /out\| fee 4485/);
  });

  it('shows the threads of a JVM that has no debug agent', async () => {
    const agent = await Agent.open(project());
    const jvm = runFixture(JDK, 'app.Service', [], { classes: compiled(agent.cwd) });
    await jvm.untilOutput(/ready/);
    assert.match(await agent.call('list_jvms'), new RegExp(`processId ${jvm.pid}: app.Service, .*no debug agent`));
    assert.match(await agent.call('attach', { processId: jvm.pid }), /Snapshot: Service.main.*Service.java:1[12]/);
    assert.match(await agent.command('deadlocks'), /no deadlock/i);
    assert.match(await agent.call('continue'), /Snapshot: Service.main.*New snapshot/s);
    assert.match(await agent.mistake('evaluate', { expression: '1' }), /read-only snapshot/);
    assert.match(await agent.call('stop'), /runs on/);
  });

  it('changes nothing with --read-only', async () => {
    const agent = await Agent.open(project(), { args: ['--read-only'] });
    const { tools } = await agent.client.listTools();
    assert.ok(tools.every(({ name, annotations }) => name !== 'launch' && annotations.readOnlyHint));
    await assert.rejects(agent.call('launch', { mainClass: 'app.Service' }));
    for (const attribute of [{ tunnel: ['true'] }, { record: true }, { settings: { renderers: {} } }])
      assert.match(await agent.mistake('attach', attribute), /attach has no/);

    const dormant = runFixture(JDK, 'app.Service', [jdwp('server=y,address=127.0.0.1:0,onjcmd=y')], {
      classes: compiled(agent.cwd),
    });
    await dormant.untilOutput(/ready/);
    assert.match(await agent.mistake('attach', { processId: dormant.pid }), /opens no port/);

    const jvm = await listeningService(agent.cwd);
    const breakpoints = [
      agent.at(SERVICE, 'serve', { logMessage: '{count++} {SEEN.add("log")}' }),
      agent.at(SERVICE, 'serve', { condition: 'word.equals("bee")' }),
    ];
    await agent.call('attach', { port: jvm.port, breakpoints, waitSeconds: 0 });
    jvm.type('ant\nbee');
    assert.match(await agent.call('continue'), /word = "bee".*does not assign.*does not call methods/s);
    assert.equal(await agent.call('evaluate', { expression: 'count + 1' }), '1 (int)');
    assert.match(await agent.call('variables', { expression: 'SEEN[0]' }), /"ant"/);
    for (const expression of ['count = 5', 'SEEN.clear()', 'new Object()', 'word = "x"', '{ count++; }'])
      assert.match(await agent.mistake('evaluate', { expression }), /read-only session/);
    for (const command of [
      'set count = 5',
      'gc',
      'redefine',
      'pop',
      'interrupt main',
      'dump SEEN.remove(0)',
      'json count++',
      'instances Scanner hasNextLine()',
    ])
      assert.match(await agent.mistake('command', { command }), /read-only/);
    await agent.call('stop');
    await jvm.untilOutput(/served bee 2 0/);
  });
});
