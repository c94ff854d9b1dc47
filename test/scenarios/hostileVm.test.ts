import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { zipSync } from 'fflate';
import { folderWith, ROOT } from '../support/files';
import { scriptedVm } from '../support/scriptedVm';
import { Session } from '../support/session';

describe('a VM with hostile names', () => {
  const SECRET = `package app; // the secret\n${'\n'.repeat(20)}`;
  const smap = (name, file) => `SMAP\nT.kt\nKotlin\n*S Kotlin\n*F\n+ 1 ${name}\n${file}\n*L\n1#1,20:2\n*E\n`;
  const claims = {
    'a source file above the root': () => ({ sourceFile: '../../outside/app/Secret.java' }),
    'a source file with a line break': () => ({ sourceFile: 'x\n/../../../outside/app/Secret.java' }),
    'a package of dots': () => ({ signature: 'L../outside/app/Secret;', sourceFile: 'Secret.java' }),
    'a package that turns into dots': () => ({ signature: 'L//.outside.app/Secret;', sourceFile: 'Secret.java' }),
    'a source map': () => ({
      sourceFile: 'T.kt',
      smap: smap('x\u2028/../../../outside/app/Secret.java', 'app/Secret'),
    }),
    'a class in a source map': () => ({ sourceFile: 'T.kt', smap: smap('Secret.java', '../outside/app/Secret') }),
    'a class path': (outside) => ({ classPaths: [outside, `${outside}/lib.jar`, `${outside}/../root/../outside`] }),
    'a base directory': (outside) => ({ baseDir: outside, classPaths: ['.', 'lib.jar'] }),
  };

  for (const [what, claim] of Object.entries(claims)) {
    it(`gets no file outside the source roots looked at through ${what}`, async () => {
      const folder = folderWith({
        'root/app/Other.java': 'package app;',
        'outside/app/Secret.java': SECRET,
        'outside/app/Tiny.class': '',
        'outside/lib.jar': zipSync({ 'app/Tiny.class': Buffer.alloc(0) }),
        'outside/lib-sources.jar': zipSync({ 'app/Tiny.java': Buffer.from(SECRET) }),
      });
      const [cwd, outside, log] = ['root', 'outside', 'log'].map((name) => path.join(folder, name));
      const vm = await scriptedVm(claim(outside));
      const NODE_OPTIONS = `--require ${JSON.stringify(path.join(ROOT, 'test/support/fileSpy.cjs'))}`;
      const session = await Session.open({ env: { NODE_OPTIONS, FILE_SPY_LOG: log } });
      const simpleName = /(\w+);$/.exec(vm.claims.signature)[1];
      const before = () =>
        session.request('setFunctionBreakpoints', { breakpoints: [{ name: `${simpleName}#twice` }] });
      await session.start('attach', { port: vm.port, cwd }, { before });
      await session.nextStop();

      const sources = [
        ...(await session.stack()).flatMap(({ source }) => source ?? []),
        ...(await session.request('loadedSources')).sources,
      ];
      const answers = await Promise.all([
        ...sources.map((source) => session.send('source', { source, sourceReference: source.sourceReference ?? 0 })),
        session.send('modules'),
        session.send('redefineClasses'),
        session.send('evaluate', { expression: 'Secret.class', frameId: session.frame.id }),
      ]);
      assert.doesNotMatch(JSON.stringify(answers), /the secret/);
      const touched = readFileSync(log, 'utf8').trim().split('\n').map(JSON.parse);
      assert.ok(touched.includes(cwd), 'the spy sees the search for sources');
      assert.deepEqual(
        touched.filter((file) => file.startsWith(outside)),
        [],
      );
    });
  }
});
