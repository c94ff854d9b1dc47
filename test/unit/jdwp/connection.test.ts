import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Duplex, PassThrough } from 'node:stream';
import { encode } from '../../../src/jdwp/codec';
import { ThreadReference } from '../../../src/jdwp/commands/threads';
import { VirtualMachine } from '../../../src/jdwp/commands/virtualMachine';
import { Connection } from '../../../src/jdwp/connection';
import { ConnectionClosed, ProtocolError } from '../../../src/jdwp/errors';
import { encodePacket, HANDSHAKE, PacketSplitter } from '../../../src/jdwp/framing';

const SMALL = { field: 4, method: 4, object: 4, type: 4, frame: 4 };

/** A connection to a VM with 4-byte ids, which the test plays. */
async function connected() {
  const [readable, writable] = [new PassThrough(), new PassThrough()];
  const connection = new Connection(Duplex.from({ readable, writable }));
  await once(writable, 'data');
  const vm = {
    nextWrite: async () => new PacketSplitter().push((await once(writable, 'data'))[0]),
    reply: ({ id }, command, body, code = 0) =>
      readable.write(
        encodePacket({ id, isReply: true, code, data: code ? Buffer.alloc(0) : encode(command.reply, body, SMALL) }),
      ),
    readable,
  };
  for (const byte of HANDSHAKE) readable.write(Buffer.of(byte));
  await connection.handshaken;
  const sized = connection.readIdSizes();
  vm.reply((await vm.nextWrite())[0], VirtualMachine.IDSizes, SMALL);
  await sized;
  return { connection, vm };
}

describe('a JDWP connection', () => {
  it('sends the commands of one turn in one write, and matches replies by id', async () => {
    const { connection, vm } = await connected();
    const names = Promise.all([1n, 2n].map((thread) => connection.send(ThreadReference.Name, thread)));
    const [first, second] = await vm.nextWrite();
    assert.equal(second.data.toString('hex'), '00000002');
    vm.reply(second, ThreadReference.Name, 'two');
    vm.reply(first, ThreadReference.Name, 'one');
    assert.deepEqual(await names, ['one', 'two']);
  });

  it('names errors', async () => {
    const { connection, vm } = await connected();
    const name = connection.send(ThreadReference.Name, 1n);
    vm.reply((await vm.nextWrite())[0], ThreadReference.Name, undefined, 10);
    await assert.rejects(name, { errorName: 'INVALID_THREAD', message: /ThreadReference.Name/ });
  });

  it('fails only the command whose reply is malformed', async () => {
    const { connection, vm } = await connected();
    const [broken, whole] = [1n, 2n].map((thread) => connection.send(ThreadReference.Name, thread));
    const [first, second] = await vm.nextWrite();
    vm.reply(first, ThreadReference.FrameCount, 9);
    vm.reply(second, ThreadReference.Name, 'two');
    await assert.rejects(broken, /malformed ThreadReference.Name reply: 9 bytes wanted, 0 left/);
    assert.equal(await whole, 'two');
  });

  it('refuses id sizes that no JVM has', async () => {
    for (const frame of [0, 9]) {
      const { connection, vm } = await connected();
      const sized = connection.readIdSizes();
      vm.reply((await vm.nextWrite())[0], VirtualMachine.IDSizes, { ...SMALL, frame });
      await assert.rejects(sized, ProtocolError);
    }
  });

  it('rejects all pending and later commands when it closes', async () => {
    const { connection, vm } = await connected();
    const pending = [1n, 2n, 3n].map((thread) =>
      assert.rejects(connection.send(ThreadReference.Name, thread), ConnectionClosed),
    );
    vm.readable.end();
    await Promise.all(pending);
    await assert.rejects(connection.send(ThreadReference.Name, 1n), ConnectionClosed);
  });
});
