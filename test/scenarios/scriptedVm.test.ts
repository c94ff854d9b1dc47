import assert from 'node:assert/strict';
import path from 'node:path';
import { folderWith } from '../support/files';
import { scriptedVm, TINY_SOURCE } from '../support/scriptedVm';
import { Session, valuesOf } from '../support/session';

describe('a VM with 4-byte ids, JDWP 1.4 and no optional capabilities', () => {
  it('can be stopped, inspected, stepped and left', async () => {
    const cwd = folderWith({ 'app/Tiny.java': TINY_SOURCE });
    const vm = await scriptedVm();
    const session = await Session.open();
    await session.start('attach', { port: vm.port, cwd }, { file: path.join(cwd, 'app/Tiny.java'), breakAt: 'start' });
    await session.expectStop('start');
    assert.ok(await session.threadNamed('main'));

    await session.step('next', 'call');
    assert.deepEqual(valuesOf(await session.children(await session.variable('tiny'))), { size: '7' });
    assert.equal(await session.valueOf('tiny.size * 6'), '42');
    await session.step('stepIn', 'twice', { number: '21' });
    assert.deepEqual(
      (await session.stack()).map(({ line }) => line),
      [10, 6],
    );
    await session.step('next', 'return', { result: '42' });
    assert.equal(await session.valueOf('result == number + number', 'hover'), 'true');
    await session.step('stepOut', 'call');
    assert.match(await session.refusal('restartFrame', { frameId: session.frame.id }), /Tiny VM\) cannot restart/);

    await session.request('disconnect');
    await vm.finished.promise;
    assert.deepEqual([...vm.unknownCommands], []);
  });
});
