// The JVM option that starts jvm/async before the program. A JVM that cannot load a Java agent aborts, so where that is
// in doubt there is no option, and the debugger brings the agent in over the link.
import path from 'node:path';
import type { LaunchConfig } from '../config/attributes';
import { jvmFile } from '../java/jvmFiles';
import type { LaunchPlan } from '../project/launch/launchPlan';
import { textAt } from '../util/files';

const OPTION_VARIABLES = ['JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS'];
/** A system class loader may refuse the jar, and an archive of classes is made for one boot class path. */
const AGAINST_AGENTS = /java\.system\.class\.loader|SharedArchiveFile|ArchiveClassesAtExit|AOTCache|-Xshare:(on|dump)/;
const CHOOSES_MODULES = /(^|\s)(-m|--module|--limit-modules)[\s=]/;
/** The JVM ends the path at a `=`, and may read other letters in the wrong encoding. Some goals split at spaces. */
const [PLAIN_PATH, PLAIN_FOR_GOALS] = [/^[ -<>-~]+$/, /^[\w.:/\\@+~-]+$/];

export async function recorderOption(config: LaunchConfig, plan: LaunchPlan): Promise<string[]> {
  const { entry, jdk } = plan;
  const jar = jvmFile('async-manifest.jar');
  const given = [...plan.vmArgs, ...config.vmArgs];
  const [release, ...expanded] = await Promise.all([
    textAt(path.join(jdk.home, 'release')),
    ...given.map(async (arg) => (arg.startsWith('@') ? textAt(path.resolve(plan.cwd, arg.slice(1))) : arg)),
  ]);
  const options = [...expanded, ...OPTION_VARIABLES.map((name) => plan.env[name] ?? process.env[name] ?? '')].join(' ');
  const lacksSupport = /^MODULES=(?!.*\bjava\.instrument\b)|^JVM_VARIANT="Openj9/im.test(release);
  const isPlain = (entry.kind === 'goal' ? PLAIN_FOR_GOALS : PLAIN_PATH).test(jar);
  if (lacksSupport || !isPlain || AGAINST_AGENTS.test(options)) return [];
  // -javaagent also adds the module java.instrument, and for that the JVM drops its archived module graph: 50 ms.
  const mayLackModule =
    entry.kind === 'goal' || (entry.kind === 'class' && entry.module) || CHOOSES_MODULES.test(options);
  return [mayLackModule ? `-javaagent:${jar}` : `-agentlib:instrument=${jar}`];
}
