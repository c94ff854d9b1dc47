import { readFileSync } from 'node:fs';
import path from 'node:path';
import { zipSync } from 'fflate';
import { folderWith } from '../../support/files';
import { javac, JDKS } from '../../support/jdks';
import { Workbench } from './workbench';

const RETRY = `package org.lib;

public class Retry {
    /** Runs the task until it succeeds. */
    public static int run(int times, java.util.function.IntPredicate task) {
        for (int attempt = 1; attempt <= times; attempt++) {
            if (task.test(attempt)) return attempt;
        }
        throw new IllegalStateException("Gave up");
    }
}
`;
const MAIN = `public class Main {
    public static void main(String[] args) {
        org.lib.Retry.run(3, attempt -> {
            return attempt == 2;
        });
    }
}
`;

function libraryJar() {
  const folder = folderWith({ 'Retry.java': RETRY });
  const classes = javac(JDKS[0], path.join(folder, 'out'), '-g', path.join(folder, 'Retry.java'));
  return zipSync({ 'org/lib/Retry.class': readFileSync(path.join(classes, 'org/lib/Retry.class')) });
}

describe('a library with no sources', () => {
  it('is decompiled by the installed extension, which offers to download them', async () => {
    const code = await Workbench.open(folderWith({ 'Main.java': MAIN, 'lib/retry-1.0.jar': libraryJar() }));
    await code.openFile('Main.java');
    await code.breakAt('return attempt');
    await code.press('F5');
    await code.stackRow('Main.main').waitFor();
    await code.picture('subdued-stack');
    await code.insist(async (briefly) => {
      await code.stackRow(/Retry\.run|Show .*More/).click();
      await code.find('.tab.active', 'Retry.java').waitFor(briefly);
    });
    await code.line('Decompiled from retry-1.0.jar').waitFor();
    await code.line('task.test(attempt)').waitFor();
    await code.variable(/times.*3/).waitFor();
    await code.picture('decompiled');
    await code.page.getByRole('button', { name: 'Download Sources' }).click();
    await code.notification(/retry-1.0.jar is not in the Maven or Gradle cache/);
  });
});
