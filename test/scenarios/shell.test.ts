import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, ROOT } from '../support/files';
import { JDKS } from '../support/jdks';
import { Process } from '../support/jvm';
import { Session } from '../support/session';

const [jdk] = JDKS;
/** Any shell that read this, in quotes of either kind or in none, would make the file that $MARK names. */
const TRAP = `a $(touch $MARK) \`touch $MARK\`; touch $MARK; '; touch $MARK; ' "; touch $MARK; " * %PATH% & b`;
const SHOW = `public class Show {
  public static void main(String[] args) {
    System.out.println(String.join("\\n", args[0], System.getProperty("trap"), System.getenv("TRAP"), new java.io.File("").getAbsoluteFile().getName()));
  }
}`;

describe('text that a shell would act on', () => {
  async function openWithTraps() {
    const folder = folderWith({ [`${TRAP}/Show.java`]: SHOW });
    const [cwd, mark] = [path.join(folder, TRAP), path.join(folder, 'mark')];
    const session = await Session.open({ env: { MARK: mark, XDG_CACHE_HOME: path.join(cwd, 'cache') } });
    const expectNoShell = async () => {
      session.adapter.stdin.end();
      await session.ended;
      assert.ok(!existsSync(mark));
    };
    return { session, cwd, mark, expectNoShell };
  }

  for (const console of ['internalConsole', 'integratedTerminal']) {
    it(`reaches the compiler and the program unchanged in the ${console}`, async () => {
      const { session, cwd, mark, expectNoShell } = await openWithTraps();
      let terminal;
      // The worst editor: it joins the arguments for a shell, with no quotes but around the paths of the installation.
      session.reverse.runInTerminal = ({ args: [node, launcher, ...rest], cwd: folder }) => {
        const line = `"$0" "$1" ${rest.join(' ')}`;
        terminal = new Process('sh', ['-c', line, node, launcher], {
          cwd: folder,
          env: { ...process.env, MARK: mark },
        });
        return {};
      };
      const traps = { args: [TRAP], vmArgs: [`-Dtrap=${TRAP}`], env: { TRAP }, cwd };
      await session.start('launch', { mainClass: path.join(cwd, 'Show.java'), javaExec: jdk.java, console, ...traps });
      assert.equal(await session.expectExit(), 0);
      await terminal?.exited;
      assert.ok((terminal?.output ?? session.output()).includes(`${TRAP}\n`.repeat(4)));
      await expectNoShell();
    });
  }

  it('is one word in a tunnel and in the name of a program', async () => {
    const { session, cwd, expectNoShell } = await openWithTraps();
    const echo = [process.execPath, '-e', 'console.error(process.argv[1]); process.exitCode = 1', TRAP];
    assert.ok((await session.refusal('attach', { tunnel: echo, cwd })).includes(TRAP));
    assert.match(await session.refusal('attach', { tunnel: [TRAP], cwd }), /could not be started/);
    assert.match(await session.refusal('launch', { mainClass: 'Show', javaExec: TRAP, cwd }), /javaExec/);
    await expectNoShell();
  });

  it('has no other way to a shell than the known ones, whose scripts are constants', () => {
    const source = path.join(ROOT, 'src');
    const WAYS =
      /\bshell: (?!Shell)|\bexec(Sync)?\b.*child_process|ShellExecution|sendText|ByShell|['/](ba)?sh'|ComSpec|'cmd'/;
    const files = readdirSync(source, { recursive: true }).filter(
      (file) => file.endsWith('.ts') && WAYS.test(readFileSync(path.join(source, file), 'utf8')),
    );
    assert.deepEqual(files.sort(), [
      // The text of a configuration snippet, which runs in a container.
      'extension/contributions/attaching.ts',
      // Names the interpreter of a wrapper script, which gets its arguments one by one.
      'project/build/toolRun.ts',
      'target/capturedProgram.ts',
      'target/terminalProgram.ts',
      'util/processes.ts',
      'util/scratch.ts',
    ]);
  });
});
