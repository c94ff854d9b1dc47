import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import path from 'node:path';
import { privateFolder, sweep } from '../../../src/target/debugTerminal/folder';
import { describe as described } from '../../../src/target/debugTerminal/programs';
import { namesIn } from '../../../src/util/files';
import { folderWith } from '../../support/files';

describe("a debug terminal's", () => {
  it('JVMs are named after what the user knows, and belong to the build around their folder', async () => {
    const root = folderWith({ 'pom.xml': '<project><artifactId>shop</artifactId></project>', 'target/shop.jar': '' });
    const cwd = path.join(root, 'target');
    for (const [name, command, jar = ''] of [
      ['shop.Main', 'shop.Main in/other.jar'],
      ['shop.Main', 'shop/shop.Main'],
      ['My Tool.java', 'jdk.compiler/com.sun.tools.javac.launcher.Main src/My Tool.java Other.java'],
      ['Tests of shop', 'a b/surefirebooter-1.jar tmp', 'a b/surefirebooter-1.jar'],
      ['Tests of shop', 'org.apache.maven.surefire.booter.ForkedBooter tmp'],
      ['shop', 'org.springframework.boot.loader.launch.JarLauncher'],
      ['shop', 'quarkus-app/quarkus-run.jar', 'quarkus-app/quarkus-run.jar'],
    ]) {
      const found = await described({ command, jar, cwd, java: 'java' }, undefined);
      assert.deepEqual([found.name, found.attributes.projectRoot], [name, root]);
    }
  });

  it('folder is no link to another', async () => {
    const root = folderWith();
    mkdirSync(path.join(root, 'other'));
    symlinkSync('other', path.join(root, 'link'));
    await assert.rejects(privateFolder(path.join(root, 'link')), /not a folder of your own/);
  });

  it('folder keeps the jars and what is in use, and loses the rest', async () => {
    const [live, dead] = [process.pid, 2 ** 30].map((pid) => `1 a b 8000 ${pid}`);
    const folder = folderWith({ 'old.jar': '', live, dead, 'live.1': '', 'live.2': '' });
    for (const name of ['old.jar', 'live', 'live.2']) utimesSync(path.join(folder, name), 0, 0);
    await sweep(folder);
    assert.deepEqual((await namesIn(folder)).sort(), ['live', 'live.1', 'old.jar']);
  });
});
