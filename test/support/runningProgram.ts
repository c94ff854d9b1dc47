// A program that does one round of work for each line of input, for tests that edit it in between.
import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { edit, folderWith } from './files';
import { javac } from './jdks';
import { agent, forwarded, Process } from './jvm';
import { QUICK_START, Session } from './session';

/**
 * It must print `round N … end` for each line. `way` is `launch`, `attach`, `remote` for an attach with no class files on
 * this side, or `rebuild` for an attach in which another build compiles the edits.
 */
export async function runningProgram(
  jdk,
  way,
  files,
  mainClass,
  { vmArgs = [], through, port: fixed = 0, ...config } = {},
) {
  const folder = folderWith(files);
  const file = path.join(folder, `${mainClass.replace(/.*\//, '').replaceAll('.', '/')}.java`);
  const classes = folderWith();
  const build = () => {
    for (const name of readdirSync(classes)) rmSync(path.join(classes, name), { recursive: true });
    const sources = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.java'));
    return javac(jdk, classes, '-g', ...sources.map((name) => path.join(folder, name)));
  };
  const session = await Session.open();
  let jvm;
  if (way === 'launch') {
    const launch = { mainClass: file, cwd: folder, javaExec: jdk.java, vmArgs: [...QUICK_START, ...vmArgs] };
    await session.start('launch', { ...launch, ...config }, { file });
  } else {
    const paths = [mainClass.includes('/') ? '-p' : '-cp', build(), ...(mainClass.includes('/') ? ['-m'] : [])];
    jvm = new Process(jdk.java, [
      ...QUICK_START,
      agent(`server=y,suspend=y,address=127.0.0.1:${fixed}`),
      ...vmArgs,
      ...paths,
      mainClass,
    ]);
    const [, own] = await jvm.untilOutput(/address: (\d+)/);
    const { port } = await (through ?? (way === 'remote' ? forwarded : (port) => ({ port })))(Number(own));
    await session.start('attach', { port, cwd: folder, settings: { javaHome: jdk.home }, ...config }, { file });
  }
  let [rounds, swaps] = [0, 0];
  const begin = () => (jvm ? jvm.type('') : session.request('writeInput', { text: '\n' }));
  const result = async () => (await (jvm ?? session).untilOutput(new RegExp(`round ${rounds++} (.*) end`)))[1];
  return {
    folder,
    session,
    jvm,
    begin,
    result,
    round: async () => (await begin(), result()),
    edit: (name, from, to) => edit(path.join(folder, name), from, to),
    async swap() {
      // The first one has the adapter read the class files that run.
      if (way === 'rebuild' && swaps++ > 0) build();
      return (await session.request('redefineClasses')).changedClasses;
    },
  };
}

/** Such a program, whose members must include `String round()`. One object does all rounds. */
export function mainWith(members) {
  return `import java.util.*;
import java.util.concurrent.atomic.*;
import java.util.function.*;
public class Main {
  public static void main(String[] args) throws Exception {
    Main main = new Main();
    Scanner input = new Scanner(System.in);
    for (int count = 0; input.hasNextLine(); input.nextLine())
      System.out.println("round " + count++ + " " + main.round() + " end");
  }
  static String all(List<Supplier<String>> jobs) {
    List<String> results = new ArrayList<>();
    for (Supplier<String> job : jobs) results.add(job.get());
    return results.toString();
  }
  ${members}
}`;
}
