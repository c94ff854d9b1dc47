import assert from 'node:assert/strict';
import { lineMap } from '../../../src/sources/versions';

describe('a line in another version of its file', () => {
  const places = async (from, to) => {
    const map = await lineMap({ lines: from.split(',') }, { lines: to.split(',') });
    return from
      .split(',')
      .map((_, at) => `${map(at + 1).line}${map(at + 1).isSame ? '' : '?'}`)
      .join();
  };

  it('follows insertions, and ignores indentation', async () => {
    assert.equal(await places('a,b,c', 'new,a,  b,more,c'), '2,3,5');
  });

  it('is the same if it was edited in place', async () => {
    assert.equal(await places('a,b,c', 'a,B,c'), '1,2,3');
  });

  it('is not there if it was removed, or rewritten as another number of lines', async () => {
    assert.equal(await places('a,b,c', 'a,c'), '1,2?,2');
    assert.equal(await places('a,b,c', 'a,x,y,c'), '1,2?,4');
    assert.equal(await places('a,b', 'a'), '1,1?');
  });
});
