import assert from 'node:assert/strict';
import path from 'node:path';
import { folderWith } from '../support/files';
import { javac, onEachJdk } from '../support/jdks';
import { launch, Session, valuesOf } from '../support/session';

onEachJdk('stepping', (jdk) => {
  const at = async (mainClass, breakAt, options) => {
    const session = await launch(jdk, mainClass, { breakAt, ...options });
    await session.nextStop();
    return session;
  };
  const runTo = async (session, place) => {
    await session.breakAt(place);
    await session.continue();
    await session.expectStop(place.marker ?? place);
    await session.breakAt();
  };

  it('goes in, over and out, shows what calls returned, and runs off the end of main', async () => {
    const session = await at('app.Steps', 'start');
    assert.equal((await session.step('stepIn', 'twice', { number: '2' })).reason, 'step');
    await session.step('next', 'twiceReturn', { result: '4' });
    await session.step('stepOut', 'start', { 'Steps.twice() returned': '4' });
    assert.equal(await session.valueOf('$return + 1'), '5');
    await session.step('next', 'loading', { four: '4' });
    await session.step('next', 'creating');
    assert.deepEqual(Object.keys(valuesOf(await session.locals())), [
      'Steps$Lazy.value() returned',
      'args',
      'four',
      'lazy',
    ]);
    await runTo(session, 'calls');
    await session.step('next', 'jdkOnly', {
      'Steps.both() returned': '13',
      'Steps.name() returned': '"Ada"',
      'Steps.twice() returned': '10',
    });
    await session.step('stepIn', 'print');
    await session.step('stepIn', 'end');
    await session.request('next', { threadId: session.threadId });
    await session.expectExit();
  });

  it("Step In passes class loaders, bridges, lambda glue, reflection and proxies, and lands in the user's code", async () => {
    const session = await at('app.Steps', 'loading');
    await session.step('stepIn', 'lazy');
    for (const [from, to] of [
      ['creating', 'constructor'],
      ['bridge', 'compare'],
      ['glue', 'twice'],
      ['reflection', 'reflected'],
      ['proxy', 'handler'],
      ['forEach', 'item'],
    ]) {
      await runTo(session, from);
      await session.step('stepIn', to);
      // A call with no result is the last instruction of its line.
      await session.step('stepOut', from === 'forEach' ? 'calls' : from);
    }
  });

  it('Step Out through hidden code shows only what the stepped method returned', async () => {
    const session = await at('app.Steps', 'handler');
    await session.step('stepOut', 'proxy');
    assert.deepEqual(
      (await session.locals()).filter(({ name }) => name.endsWith('returned')).map(({ value }) => value),
      ['"hi"'],
    );
  });

  it('stepping off the end of a lambda goes to its next call', async () => {
    const session = await at('app.Steps', 'item');
    await session.breakAt();
    await session.step('next', 'itemEnd');
    await session.step('next', 'item', { item: '2' });
  });

  it('steps out in code that has no line numbers', async () => {
    const folder = folderWith({
      'Bare.java': 'class Bare { static void inner() {} public static void main(String[] args) { inner(); } }',
    });
    const config = {
      mainClass: 'Bare',
      classPaths: [javac(jdk, folder, '-g:none', path.join(folder, 'Bare.java'))],
      javaExec: jdk.java,
    };
    const before = (it) => it.request('setFunctionBreakpoints', { breakpoints: [{ name: 'Bare#inner' }] });
    const session = await (await Session.open()).start('launch', config, { before });
    await session.nextStop();
    await session.step('stepOut');
    assert.equal(session.frame.name, 'Bare.main(String[])');
  });

  it('follows stepFilters', async () => {
    const session = await at('app.Steps', 'loading', {
      stepFilters: { skipClasses: ['$JDK', '*$Box'], skipStaticInitializers: false },
    });
    await session.step('stepIn', 'initializer');
    await runTo(session, 'bridge');
    await session.step('stepIn', 'linking');

    const open = await at('app.Steps', 'creating', { stepFilters: { skipConstructors: true, skipClasses: [] } });
    await open.step('stepIn', 'bridge');
    await runTo(open, 'jdkOnly');
    await open.step('stepIn');
    assert.match(open.frame.name, /^String.concat/);
  });

  it('steps into the chosen call of a line', async () => {
    const session = await at('app.Steps', 'calls');
    const { targets } = await session.request('stepInTargets', { frameId: session.frame.id });
    assert.deepEqual(
      targets.map(({ label }) => label),
      ['Steps.twice(int)', 'Steps.name()', 'Steps.both(int, String)'],
    );
    await session.step('stepIn', 'both', { number: '10' }, { targetId: targets[2].id });
  });

  it('a breakpoint on the way ends the step for good', async () => {
    const session = await at('app.Steps', ['start', 'twice']);
    assert.equal((await session.step('next', 'twice')).reason, 'breakpoint');
    await session.breakAt();
    await session.continue();
    await session.expectExit();
  });

  // The agent's own step would take minutes for each of these, and so run into the test's time limit.
  it('steps over and out of heavy code at full speed, under recursion, exceptions and other threads', async () => {
    const session = await at('app.Heavy', 'heavy', { vmArgs: [] });
    await session.step('next', 'afterHeavy', { five: '5', 'Heavy.wrapped() returned': '5' });
    await runTo(session, { marker: 'recurse', condition: 'depth == 2' });
    await session.step('next', 'recursed', { depth: '2' });
    await runTo(session, 'tree');
    await session.step('next', 'afterTree');
    await runTo(session, 'fibonacci');
    await session.step('next', 'summed', { n: '24', sum: '46368' });
    await runTo(session, 'failing');
    await session.step('next', 'caught');
    await runTo(session, 'oneLine');
    await session.step('next', 'afterLine');
    await runTo(session, { marker: 'shared', condition: 'rounds > 1' });
    const { threadId } = session;
    assert.equal((await session.step('next', 'afterShared', { rounds: '300000000' })).threadId, threadId);

    const out = await at('app.Heavy', 'wrapped', { vmArgs: [] });
    await out.step('stepOut', 'heavy', { 'Heavy.wrapped() returned': '5' });
    await runTo(out, { marker: 'recurse', condition: 'depth == 2' });
    await out.step('stepOut', 'recurse', { depth: '3' });
  });

  it('shows bytecode, and steps and breaks by instruction', async () => {
    const session = await at('app.Steps', 'start');
    const memoryReference = session.frame.instructionPointerReference;
    const { instructions } = await session.request('disassemble', {
      memoryReference,
      instructionOffset: -2,
      instructionCount: 400,
    });
    assert.equal(instructions.length, 400);
    assert.deepEqual(
      instructions.slice(1, 5).map(({ instruction }) => instruction),
      ['', '0: iconst_2', '1: invokestatic app.Steps.twice:(I)I', '4: istore_1 // four'],
    );
    assert.deepEqual([instructions[2].address, instructions[2].line], [memoryReference, session.frame.line]);
    assert.ok(
      instructions.every(({ address }, row) => row === 0 || Number(address) > Number(instructions[row - 1].address)),
    );
    for (const row of [3, 4]) {
      await session.step('next', 'start', {}, { granularity: 'instruction' });
      assert.equal(session.frame.instructionPointerReference, instructions[row].address);
    }
    const target = instructions.find(({ instruction }) => instruction.includes('Steps.name'));
    const { breakpoints } = await session.request('setInstructionBreakpoints', {
      breakpoints: [{ instructionReference: target.address }, { instructionReference: target.address, offset: 1 }],
    });
    assert.deepEqual(
      breakpoints.map(({ verified }) => verified),
      [true, false],
    );
    await session.continue();
    assert.equal((await session.expectStop('calls')).reason, 'instruction breakpoint');
    await session.step('stepIn', 'name', {}, { granularity: 'instruction' });
  });

  it('restarts a frame, forces a return and throws', async () => {
    const session = await at('app.Steps', 'twiceReturn');
    await session.breakAt();
    assert.match(await session.refusal('restartFrame', { frameId: (await session.stack())[1].id }), /bottom frame/);
    await session.request('restartFrame', { frameId: session.frame.id });
    assert.equal((await session.expectStop('twice', { number: '2' })).reason, 'restart');
    assert.match(
      await session.refusal('forceReturn', { threadId: session.threadId, expression: '"x"' }),
      /String cannot be converted to int/,
    );
    await session.request('forceReturn', { threadId: session.threadId, expression: 'number + 40' });
    await session.expectStop('start');
    await session.step('next', 'loading', { four: '42' });
    assert.match(
      await session.refusal('throwException', { threadId: session.threadId, expression: 'args' }),
      /cannot be converted to Throwable/,
    );
    await session.catchExceptions({});
    await session.request('throwException', {
      threadId: session.threadId,
      expression: 'new IllegalStateException("by hand")',
    });
    assert.equal(await session.expectExit(), 1);
    assert.match(session.output('stderr'), /IllegalStateException: by hand/);
  });
});
