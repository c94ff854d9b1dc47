import assert from 'node:assert/strict';
import fc from 'fast-check';
import { newOutput, outputPage } from '../../../src/mcp/answers/output';
import { lengthOf } from '../../../src/mcp/answers/room';
import { OutputLog } from '../../../src/mcp/programs/outputLog';

const textsOf = ({ lines }) => lines.map(({ stream, text }) => `${stream} ${text}`);

describe("the output in a tool's answer", () => {
  it('joins the pieces of a line, and shows each piece once', () => {
    const log = new OutputLog();
    log.add('out', 'Na');
    log.add('err', 'oops\n\n');
    log.add('out', 'me? ');
    assert.deepEqual(textsOf(log.read()), ['out Name? ', 'err oops', 'err ']);
    log.add('out', 'Ann');
    assert.deepEqual(textsOf(log.read()), ['out Ann']);
    log.add('out', '\nHello\n');
    assert.deepEqual(textsOf(log.read()), ['out Hello']);
  });

  it('keeps only the end of a flood, and says so', () => {
    const log = new OutputLog();
    for (let line = 1; line <= 100_000; line++) log.add('out', `line ${line}\n`);
    assert.ok(log.lines.length <= 40_000);
    assert.match(newOutput(log, 1000).join('\n'), /no longer kept.*line 100000$/s);
    assert.match(outputPage(log, '99999'), /:\n99999 out\| line 99999\n100000 out\| line 100000$/);
  });

  it('fits its room, and has no line that could pass for ours', () => {
    const piece = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom(
        '\n',
        '\r',
        '\u2028',
        '\u0085',
        '\x1b[2K',
        '\tat a.B.c(B.java:1)\n',
        'y'.repeat(900),
        'z\n'.repeat(500),
      ),
    );
    const check = (pieces, room) => {
      const log = new OutputLog();
      for (const text of pieces) log.add('out', text);
      const [, ...lines] = newOutput(log, room);
      assert.ok(lengthOf(lines) <= room);
      for (const line of lines) assert.match(line, /^(out\|[^\n\r\u0085\u2028\u2029]*|… .*command "output \d+".*)$/);
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 40 }), fc.integer({ min: 420, max: 2800 }), check), {
      seed: 1,
      numRuns: 300,
    });
  });
});
