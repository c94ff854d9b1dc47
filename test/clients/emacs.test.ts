import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { CLI, folderWith, ROOT } from '../support/files';
import { Process } from '../support/jvm';

describe('Emacs with dap-mode', () => {
  it('debugs a program with the set-up from the docs', async () => {
    const docs = readFileSync(path.join(ROOT, 'docs', 'protocol.md'), 'utf8');
    const home = folderWith({
      'init.el': /With dap-mode.*?```elisp\n(.*?)```/s.exec(docs)[1],
      'jvm-debug': `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`,
    });
    chmodSync(path.join(home, 'jvm-debug'), 0o755);
    const env = {
      ...process.env,
      HOME: home,
      LC_ALL: 'C.UTF-8',
      PATH: home + path.delimiter + process.env.PATH,
      SET_UP: path.join(home, 'init.el'),
      PROGRAM: path.join(ROOT, 'examples', 'shop', 'src', 'shop', 'Main.java'),
    };
    const script = path.join(__dirname, 'session.el');
    const emacs = new Process('emacs', ['--batch', '-f', 'package-initialize', '-l', script], { env, cwd: home });
    assert.equal(await emacs.exited, 0, emacs.output);
    assert.deepEqual(emacs.output.match(/(?<=^stopped at ).*/gm), [
      'Main.java:16',
      'Order.java:19',
      'Main.java:16',
      'Main.java:17',
    ]);
    assert.match(emacs.output, /^cents = 1350$/m);
    assert.match(emacs.output, /^evaluated "3580 €"$/m);
    assert.match(emacs.output, /^Totals: \{coffee=1780, tea=1800\}$/m);
  });
});
