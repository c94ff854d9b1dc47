import path from 'node:path';
import { folderWith } from '../../support/files';
import { javac, JDKS } from '../../support/jdks';
import { QUICK_START } from '../../support/session';
import { makeRoomForStack, pick, runCommand } from './gestures';
import { Workbench } from './workbench';

const [jdk] = JDKS;
const program = (name, body) => `public class ${name} {
  public static void main(String[] args) throws Exception {
    ${body}
  }
}`;

describe('the JVM Debug Terminal', () => {
  it("debugs a script's programs as child sessions, in every VS Code", async () => {
    const java = `'${jdk.java}' ${QUICK_START.join(' ')} -cp out`;
    const folder = folderWith({
      'Shop.java': program(
        'Shop',
        'String item = System.getProperty("item");\n    System.out.println("sold " + item);',
      ),
      'Stock.java': program('Stock', 'System.out.println("stocked");\n    Thread.sleep(600_000);'),
      'start.sh': `${java} Stock &\n${java} Shop\nwait $!\necho "stock ended with $?"`,
    });
    javac(jdk, path.join(folder, 'out'), '-g', path.join(folder, 'Shop.java'), path.join(folder, 'Stock.java'));
    const code = await Workbench.open(folder, { 'terminal.integrated.env.linux': { JAVA_TOOL_OPTIONS: '-Ditem=tea' } });
    await code.openFile('Shop.java');
    await code.breakAt('sold');
    // The list stays empty if it opens before the editor has found its profiles.
    await code.insist(async (briefly) => {
      await code.press('Escape');
      await runCommand(code, 'Create New Terminal (With Profile)');
      await code.find('.quick-input-list .monaco-list-row', 'JVM Debug Terminal').waitFor(briefly);
    });
    await pick(code, 'JVM Debug Terminal');
    await code.sees('.xterm-rows', /[$#%]/);
    await code.find('.xterm-helper-textarea').pressSequentially('sh start.sh\n');

    await code.variable(/item.*"tea"/).waitFor();
    await makeRoomForStack(code);
    await code.sees('.xterm-rows', 'stocked');
    for (const row of ['JVM Debug Terminal', 'Shop.main']) await code.stackRow(row).waitFor();
    await code.picture('debug-terminal');
    await code.toolbarButton('debug-continue').click();
    await code.sees('.xterm-rows', /sold\stea/);
    await code.stackRow('Shop').waitFor({ state: 'hidden' });
    await code.picture('debug-terminal-one-left');

    await code.toolbarButton('debug-restart').click();
    await code.notification('run it again in its terminal');
    await code.choose(code.stackRow(/Stock|JVM Debug Terminal/), /^Stop/);
    await code.sees('.xterm-rows', /stock\sended\swith\s143/);
    await code.find('.debug-toolbar').waitFor({ state: 'hidden' });
  });
});
