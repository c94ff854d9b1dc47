// What a JVM's command line says about it.
import path from 'node:path';
import { splitWords } from '../../config/words';
import { UserError } from '../../util/errors';
import { expecting, isSystemError } from '../../util/failures';
import { isFile, readText } from '../../util/files';
import { procLink, procText } from './procfs';

const TAKES_VALUE =
  /^(-cp|-classpath|-p|--(class-path|module-path|upgrade-module-path|source|enable-native-access|add-(modules|exports|opens|reads)|patch-module|limit-modules))$/;

/** The first that matches names the JVM's kind. */
const KINDS: readonly (readonly [string, RegExp])[] = [
  ["JVM Debug's compiler", /\bjvmdebug\.compiler\.Main\b/],
  ['Gradle daemon', /org\.gradle\.launcher\.daemon/],
  ['Kotlin daemon', /KotlinCompileDaemon/],
  ['Maven daemon', /org\.mvndaemon|-Dmvnd\.home/],
  ['Maven', /plexus\.classworlds\.launcher|MavenWrapperMain/],
  ['Gradle', /GradleWrapperMain|gradle-wrapper\.jar|org\.gradle\.launcher\.GradleMain/],
  ['tests', /surefirebooter|GradleWorkerMain/],
  ['language server', /org\.eclipse\.(jdt\.ls|equinox\.launcher)/],
  ['Quarkus', /quarkus-run\.jar|io[./]quarkus|quarkus-core|-dev\.jar\b/],
  ['Spring Boot', /org\.springframework\.boot\.loader|spring-boot-\d/],
  ['Tomcat', /org\.apache\.catalina\.startup/],
];

export function kindIn(text: string): string | undefined {
  return KINDS.find(([, pattern]) => pattern.test(text))?.[0];
}

/** The JVM's options with those from the environment and from argfiles, and what it runs. */
export async function commandLineOf(pid: number): Promise<{ options: string[]; command: string }> {
  const [line, environment, cwd = '/'] = await Promise.all([
    procText(pid, 'cmdline'),
    procText(pid, 'environ'),
    procLink(pid, 'cwd'),
  ]);
  const options = environment
    .split('\0')
    .filter((entry) => /^(JAVA_TOOL_OPTIONS|JDK_JAVA_OPTIONS|_JAVA_OPTIONS)=/.test(entry))
    .flatMap((entry) => wordsIn(entry.replace(/^\w+=/, '')));
  const args = line.split('\0').slice(1, -1);
  for (let files = 0; args[0] && /^[-@]/.test(args[0]);) {
    const arg = args.shift() as string;
    if (arg === '-jar' || arg === '-m' || arg === '--module') break;
    if (arg.startsWith('@') && ++files < 10)
      args.unshift(
        ...((await argumentsIn(path.resolve(cwd, arg.slice(1))).catch(expecting(isSystemError, UserError))) ?? []),
      );
    else options.push(arg, ...(TAKES_VALUE.test(arg) ? args.splice(0, 1) : []));
  }
  return { options, command: args.join(' ') };
}

/** A JVM that runs has accepted the text, so one that cannot be split here is still of use. */
function wordsIn(text: string): string[] {
  try {
    return splitWords(text, 'options');
  } catch (error) {
    return expecting(UserError)(error) ?? text.split(/\s+/);
  }
}

export async function argumentsIn(file: string): Promise<string[]> {
  return (await isFile(file)) ? splitWords((await readText(file)).text.replace(/^\s*#.*/gm, ''), file) : [];
}

/** The main class or jar at the start of a command. A jar's path may hold spaces. */
export function mainIn(command: string): string {
  const [first = ''] = command.split(' ');
  const isLauncher = first.includes('com.sun.tools.javac.launcher');
  return (
    (isLauncher
      ? command.split(' ')[1]
      : /[\\/]|^\S+\.[jw]ar/.test(first)
        ? /^.*?\.[jw]ar(?= |$)/.exec(command)?.[0]
        : undefined) ?? first
  );
}
