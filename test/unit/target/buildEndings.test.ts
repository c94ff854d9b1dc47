import assert from 'node:assert/strict';
import { Epilogue } from '../../../src/target/epilogue';
import { resultsIn } from '../../../src/target/tests/buildResults';
import { table } from '../../support/table';

describe('the end of a goal', () => {
  const shown = (isStopped, ...pieces) => {
    const epilogue = new Epilogue();
    if (isStopped) epilogue.expect();
    return pieces.map((piece) => epilogue.without(piece)).join('') + epilogue.rest();
  };

  table("has the program's last words after Stop, and not the tool's", shown, [
    [
      true,
      'bye\n[INFO] BUILD SUCCESS\n',
      '[INFO] Total time: 1 s\nstopped in 0.1s\n[INFO]\n',
      'bye\nstopped in 0.1s\n',
    ],
    [true, 'bye\n> Task :run FAILED\n', '\n* What went wrong:\n', 'bye\n'],
    [true, 'bye\n> Task :run', ' FAILED', '\r\n', '2 actionable tasks', 'bye\n'],
    [true, 'bye\n[IN', 'FO] BUILD SUCCESS\n[INFO] Total', ' time: 1 s\n', 'bye\n'],
    [true, 'b', 'ye', 'bye'],
    [true, '[INFO] closing the pool\n', '[INFO] closing the pool\n'],
    [false, '[INFO] BUILD SUCCESS\n', '[INFO] BUILD SUCCESS\n'],
  ]);

  it("has the results in the tool's report", () => {
    const results = resultsIn(`<?xml version="1.0"?><testsuite>
      <testcase name="adds(int)[2]" classname="a.B$C" time="1,000.5">
        <failure message="1 &lt; 2"><![CDATA[trace]]></failure><system-out>said</system-out>
      </testcase>
      <testcase name="a display name" classname="a.B"><skipped/></testcase>
    </testsuite>`);
    assert.deepEqual(JSON.parse(JSON.stringify(results)), [
      {
        name: 'adds(int)[2]',
        className: 'a.B$C',
        methodName: 'adds',
        status: 'failed',
        message: '1 < 2',
        durationMs: 1_000_500,
        test: 'a.B$C#adds',
        stackTrace: 'trace',
        output: 'said',
      },
      { name: 'a display name', className: 'a.B', methodName: '', status: 'skipped', durationMs: 0, test: 'a.B' },
    ]);
  });
});
