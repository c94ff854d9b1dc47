import path from 'node:path';
import { UserError } from '../../../src/util/errors';
import { isFailure, isSystemError } from '../../../src/util/failures';
import { decodeText, isInside } from '../../../src/util/files';
import { argumentFile, withoutDebugAgent } from '../../../src/util/processes';
import { table } from '../../support/table';

describe('a failure', () => {
  const missing = Object.assign(new Error(), { code: 'ENOENT', syscall: 'open' });
  table('is known by its code, its class or a test', isFailure, [
    [missing, 'ENOENT', true],
    [missing, 'EPERM', UserError, false],
    [missing, isSystemError, true],
    [new UserError(), UserError, true],
    [new TypeError(), UserError, isSystemError, false],
    [new DOMException(), DOMException, true],
    [undefined, 'ENOENT', isSystemError, false],
  ]);
});

describe('a file', () => {
  table('is inside a folder', (folder, file) => isInside(path.resolve(folder), path.resolve(file)), [
    ['/a', '/a', true],
    ['/a', '/a/..b', true],
    ['/a', '/ab', false],
    ['/a', '/a/b/../../c', false],
  ]);

  table('is read in the encoding that it has', (hex, legacy) => decodeText(Buffer.from(hex, 'hex'), legacy), [
    ['', '', { text: '', isPlain: true }],
    ['c3a9', '', { text: 'é', isPlain: true }],
    ['efbbbf61', '', { text: 'a', isPlain: false }],
    ['fffe6100', '', { text: 'a', isPlain: false }],
    ['00610062', '', { text: 'ab', isPlain: false }],
    ['e980', 'UTF-8', { text: 'é€', isPlain: false, isGuessed: true }],
    ['82a0', 'Shift_JIS', { text: 'あ', isPlain: false, isGuessed: false }],
  ]);
});

describe('a tool', () => {
  table('inherits no debug agent', withoutDebugAgent, [
    [{ JAVA_TOOL_OPTIONS: '-agentlib:jdwp=server=y', A: '-Xrunjdwp' }, { A: '-Xrunjdwp' }],
    [{ _JAVA_OPTIONS: '-Xrunjdwp:server=y -Da=-agentlib:jdwp' }, { _JAVA_OPTIONS: '-Da=-agentlib:jdwp' }],
    [{ JDK_JAVA_OPTIONS: '-ea -agentpath:/jdk/lib/libjdwp.so=server=y' }, { JDK_JAVA_OPTIONS: '-ea' }],
    [{ JDK_JAVA_OPTIONS: '-agentpath:/lib/profiler.so=a' }, { JDK_JAVA_OPTIONS: '-agentpath:/lib/profiler.so=a' }],
  ]);

  table('gets any argument through a file', argumentFile, [
    [['', '#a b'], '""\n"#a b"\n'],
    [['C:\\n"\n'], '"C:\\\\n\\"\\n"\n'],
  ]);
});
