// session/ serves any client. This one makes typed calls in its own process, and speaks no DAP.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { setLineBreakpoints } from '../../src/session/operations/breakpoints';
import { evaluate } from '../../src/session/operations/evaluation';
import { resume } from '../../src/session/operations/execution';
import { stackOf } from '../../src/session/operations/stack';
import { listThreads } from '../../src/session/operations/threads';
import { Session } from '../../src/session/session';
import { afterTest } from '../support/cleanUp';
import { lineOf } from '../support/files';
import { fixtureFolders, fixtureSource, JDKS } from '../support/jdks';
import { listeningFixture } from '../support/jvm';

const [jdk] = JDKS;

describe('a session with a client of another kind', () => {
  it('attaches, stops, reads and resumes, and its failures have codes', async () => {
    const heard = new EventEmitter();
    const tell = (name) => (detail) => void heard.emit(name, detail);
    const session = new Session(new Proxy({}, { get: (_, name) => tell(name) }));
    afterTest(() => session.disconnect());
    const context = {
      session,
      signal: new AbortController().signal,
      afterwards: (action) => action(),
      progress: () => () => {},
    };
    const ask = (text, frame) => evaluate(context, { text, frame, purpose: 'watch' });
    await assert.rejects(ask('1'), { code: 'noProgram' });

    const jvm = await listeningFixture(jdk, 'app.Server');
    const file = fixtureSource(jdk, 'app.Server');
    await session.begin('attach', { port: jvm.port, cwd: fixtureFolders(jdk)[0] }, context);
    await setLineBreakpoints(context, file, [{ line: lineOf(file, 'answer') }]);
    session.configured(context);
    await assert.rejects(ask('1'), { code: 'running' });

    const stopping = once(heard, 'stopped');
    await session.breakpoints.settled();
    jvm.type('hello');
    const [{ thread, reason }] = await stopping;
    assert.equal(reason, 'breakpoint');
    assert.ok((await listThreads(session)).some(({ number }) => number === thread));
    const [top] = (await stackOf(session, thread)).frames;
    assert.deepEqual([top.path, top.line], [file, lineOf(file, 'answer')]);
    const [locals] = await top.frame.scopes();
    const variables = await locals.children.variables({}, context);
    assert.equal(variables.find(({ name }) => name === 'request').text, '"hello"');
    assert.equal((await ask('request.length()', top.frame)).text, '5');

    await resume(context, { thread });
    await jvm.untilOutput(/^HELLO$/m);
    await assert.rejects(ask('request', top.frame), /its thread has resumed/);
  });
});
