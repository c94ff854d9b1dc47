import assert from 'node:assert/strict';
import { confirmationOf } from '../../../src/extension/agents/confirmations';
import { toolsFor } from '../../../src/mcp/offer/definitions';

const AGENTS = { name: 'Agent: Shop', isUsers: false };
const asks = (tool, input, subject = AGENTS) => confirmationOf(tool, input, subject) !== undefined;

describe("the confirmation of a tool's call", () => {
  it('is needed by each tool that can run code, and by no other', () => {
    const input = { command: 'gc', breakpoints: [{ condition: 'x' }] };
    for (const { name, hints } of toolsFor(false))
      assert.equal(asks(name, input, { ...AGENTS, isUsers: true }), hints.destructiveHint, name);
  });

  it("is not needed for plain breakpoints, or to end the agent's own session", () => {
    assert.ok(!asks('set_breakpoints', { breakpoints: [{ file: 'A.java', line: 1, hitCondition: '5' }] }));
    assert.ok(asks('set_breakpoints', { breakpoints: [{ method: 'A.b' }, { method: 'A.c', logMessage: '{x}' }] }));
    assert.ok(!asks('stop', {}));
  });

  it('is needed for a command that changes something, or that takes an expression', () => {
    const free = [
      'threads',
      ':WHERE all',
      'pause',
      'output 5',
      'instances Cart',
      'roots @12',
      'help print',
      'nonsense',
    ];
    const changing = ['redefine', 'reenter', 'input yes', ' :Set x = 1', 'eval x', '::gc', 'profile 5 out.json'];
    const evaluating = ['dump cart.clear()', 'json x++', 'instances Cart\nclear()', 'lock f()', 'roots @1 + f()'];
    assert.deepEqual(
      [...free, ...changing, ...evaluating].filter((command) => asks('command', { command })),
      [...changing, ...evaluating],
    );
  });

  it("keeps a model's text inside code that it cannot close, and shows what is invisible", () => {
    const { markdown } = confirmationOf(
      'evaluate',
      { expression: 'a\n````\n[b](c)\u202e', frame: 1 },
      { ...AGENTS, name: '`x`\n# y' },
    );
    assert.equal(markdown, 'In ``` `x`\\n# y ```, ``` frame: 1 ```:\n\n`````java\na\n````\n[b](c)\\u202e\n`````');
  });
});
