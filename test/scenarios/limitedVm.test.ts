import assert from 'node:assert/strict';
import { VirtualMachine } from '../../src/jdwp/commands/virtualMachine';
import { JDKS } from '../support/jdks';
import { jdwpProxy } from '../support/jdwpProxy';
import { attach, listeningFixture } from '../support/jvm';

describe('a VM with no optional capabilities', () => {
  it('stops, steps and evaluates, and the rest is withdrawn or refused with the reason', async () => {
    const [jdk] = JDKS;
    const jvm = await listeningFixture(jdk, 'app.Steps', { suspend: 'y' });
    const { port } = await jdwpProxy(jvm.port, (code, data) =>
      code === VirtualMachine.CapabilitiesNew.code ? Buffer.alloc(data.length) : data,
    );
    const session = await attach(jdk, 'app.Steps', { port, breakAt: 'start' });
    const { capabilities } = await session.event('capabilities');
    assert.deepEqual(
      [
        capabilities.supportsRestartFrame,
        capabilities.supportsDataBreakpoints,
        capabilities.supportsDisassembleRequest,
      ],
      [false, false, false],
    );

    await session.expectStop('start');
    await session.step('stepIn', 'twice');
    await session.step('next', 'twiceReturn', { result: '4' });
    assert.equal(await session.valueOf('name().length() + Integer.MAX_VALUE'), '-2147483646');
    assert.match(await session.refusal('restartFrame', { frameId: session.frame.id }), /cannot restart a frame/);
    assert.match(
      await session.refusal('forceReturn', { threadId: session.threadId, expression: '1' }),
      /cannot force a method to return/,
    );
    assert.match(await session.refusal('redefineClasses'), /cannot replace code/);
    await session.step('stepOut', 'start');
    await session.continue();
    assert.equal(await jvm.exited, 0);
  });
});
