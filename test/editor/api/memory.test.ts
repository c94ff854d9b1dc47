import assert from 'node:assert/strict';
import { afterTest } from '../../support/cleanUp';
import { answer, breakAt, command, openFiles } from './editor';
import { pressF5 } from './watchedSession';

const SHELF = `public class Shelf {
  public static void main(String[] args) {
    Shelf shelf = new Shelf();
    System.out.println(shelf); // @first
    System.out.println(shelf); // @second
  }
}`;

describe('the Memory view', () => {
  it('counts only once it is open, and its commands mark an object', async () => {
    breakAt(await openFiles({ 'Shelf.java': SHELF }), 'first', 'second');
    const watched = await pressF5();
    await watched.expectStop('first');
    await watched.continue();
    const { frame } = await watched.expectStop('second');

    const replies = ['kept', 'shelf'];
    answer('showInputBox', () => replies.shift());
    await command('jvmDebug.markObject');
    const { result } = await watched.session.customRequest('evaluate', {
      expression: 'kept == shelf',
      frameId: frame.id,
    });
    assert.equal(result, 'true');
    assert.deepEqual(watched.sent('classHistogram'), []);

    afterTest(() => command('jvmDebug.memory.removeView'));
    await command('jvmDebug.memory.focus');
    const { body } = await watched.response('classHistogram');
    assert.equal(body.classes.find(({ name }) => name === 'Shelf').count, 1);
  });
});
