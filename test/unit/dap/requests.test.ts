import assert from 'node:assert/strict';
import { Handles } from '../../../src/dap/handles/handles';
import { argumentsOf } from '../../../src/dap/handlers/requests';
import { Dialect } from '../../../src/dap/protocol/dialect';
import { ERROR_IDS, errorCodeOf } from '../../../src/dap/protocol/errorIds';

describe("a request's arguments", () => {
  it('are checked against the table of custom requests, as against the standard ones', () => {
    for (const [command, given, message] of [
      ['throwException', { threadId: 1 }, '"expression" must be a string, but it is missing'],
      ['showCommand', { command: ':x', variable: { name: 'a' } }, '"variable.variablesReference" must be an integer'],
      ['setBreakpoints', { source: {}, lines: [1, '2'] }, '"lines[1]" must be an integer, but it is "2"'],
      ['threads', 5, '"arguments" must be an object'],
    ])
      assert.throws(
        () => argumentsOf(command, given),
        (error) => error.code === 'badRequest' && error.message.includes(message),
      );
  });

  it("take null for an absent value, and Lua's empty table for an object", () => {
    assert.deepEqual(argumentsOf('forceReturn', { threadId: 1, expression: null }), {
      threadId: 1,
      expression: undefined,
    });
    assert.deepEqual(argumentsOf('updateSettings', { settings: [] }), { settings: {} });
  });
});

describe("an error's id", () => {
  it('gives its code back', () => {
    for (const [code, [id]] of Object.entries(ERROR_IDS)) assert.equal(errorCodeOf({ body: { error: { id } } }), code);
    assert.equal(errorCodeOf({ body: {} }), undefined);
  });
});

describe('handles', () => {
  it('stay the same for one thing, end with its stop, and are not used again', () => {
    const handles = new Handles(() => new Error('gone'));
    const [stop, frame] = [new AbortController(), {}];
    const first = handles.add({ lifetime: stop.signal }, frame);
    assert.equal(handles.add({ lifetime: stop.signal }, frame), first);
    assert.equal(handles.get(first).lifetime, stop.signal);
    stop.abort();
    const late = handles.add({ lifetime: stop.signal }, frame);
    for (const handle of [first, late]) assert.throws(() => handles.get(handle), /gone/);
    assert.ok(handles.add({ lifetime: new AbortController().signal }, frame) > late);
  });
});

describe("an editor's dialect", () => {
  it('counts from 0 and writes URIs, if the editor does', () => {
    const dialect = new Dialect();
    dialect.traits = { linesStartAt1: false, columnsStartAt1: false, pathFormat: 'uri' };
    const { source, line, column } = dialect.place({ path: '/a b/Main.java', line: 3, column: 5 });
    assert.deepEqual([source, line, column], [{ name: 'Main.java', path: 'file:///a%20b/Main.java' }, 2, 4]);
    assert.deepEqual(
      [dialect.pathOf(source), dialect.ownLine(line), dialect.ownColumn(column)],
      ['/a b/Main.java', 3, 5],
    );
  });
});
