import assert from 'node:assert/strict';
import fc from 'fast-check';
import { encodeMessage, MessageSplitter } from '../../../src/dap/transport/framing';
import { OUTPUT_LIMITS, outputAllowance } from '../../../src/dap/transport/outputBrakes';
import { violationsIn } from '../../support/dapTypes';
import { fuzz, soup } from '../../support/fuzz';

function split(text, size) {
  const [bytes, splitter, received] = [Buffer.from(text), new MessageSplitter(), []];
  for (let at = 0; at < bytes.length; at += size) received.push(...splitter.push(bytes.subarray(at, at + size)));
  return received;
}

describe('DAP framing', () => {
  const size = fc.integer({ min: 1, max: 60 });

  it('gives the same messages wherever the stream is cut', () => {
    fuzz(fc.tuple(fc.array(fc.string({ unit: 'binary' })), size), ([texts, cut]) => {
      const messages = texts.map((text) => ({ text }));
      assert.deepEqual(
        split(messages.map(encodeMessage).join(''), cut),
        messages.map((message) => ({ message })),
      );
    });
  });

  it('finds its way back after any bytes', () => {
    const junk = soup(['Content-Length', 'content-type: a', ': ', '\r\n', '\r\n\r\n', '-', 'x', '{', '99999999999'], 8);
    const good = encodeMessage({ good: true });
    fuzz(fc.tuple(junk, size), ([text, cut]) =>
      assert.deepEqual(split(`${text}!${good}${good}`, cut).at(-1), { message: { good: true } }),
    );
  });
});

describe('the allowance of output', () => {
  it('lets a second of output through at once, and then makes the program wait', async () => {
    const { linesPerSecond, charactersPerSecond } = OUTPUT_LIMITS;
    for (const tenth of ['\n'.repeat(linesPerSecond / 10), 'x'.repeat(charactersPerSecond / 10)]) {
      const [brake, start] = [outputAllowance(), performance.now()];
      for (let sent = 0; sent < 9; sent++) assert.equal(brake(tenth), undefined);
      await brake(tenth.repeat(2));
      assert.ok(performance.now() - start > 90);
    }
  });
});

describe("the tests' check of DAP's types", () => {
  it('finds what is missing, unknown or of the wrong type', () => {
    const body = { threads: [{ id: 1.5, label: 'main' }] };
    assert.deepEqual(
      violationsIn({ seq: 1, type: 'response', request_seq: 1, success: true, command: 'threads', body }),
      [
        'threads response.body.threads[].name is missing',
        'threads response.body.threads[].id is 1.5, not an integer',
        'threads response.body.threads[].label is unknown',
      ],
    );
    const event = { seq: 1, type: 'event', event: 'loadedSource', body: { reason: 'old', source: {} } };
    assert.match(violationsIn(event).join(), /^loadedSource event.body.reason is "old"/);
  });
});
