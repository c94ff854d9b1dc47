import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/files';
import { JDK, scratch } from './targets';

/** A built copy of examples/spring-boot, to which `add` writes more. The packaged jar tells the libraries, and leaves out devtools. */
export function springExample(add) {
  const [cwd, unpacked] = [scratch(), scratch()];
  const filter = (file) => path.basename(file) !== 'target';
  cpSync(path.join(ROOT, 'examples', 'spring-boot'), cwd, { recursive: true, filter });
  const added = add(cwd);
  const env = { ...process.env, JAVA_HOME: JDK.home };
  execFileSync('mvn', ['-B', '-q', '-Dmaven.test.skip', 'package'], { cwd, env, stdio: ['ignore', 2, 2] });
  execFileSync(JDK.tool('jar'), ['xf', path.join(cwd, 'target', 'spring-prices-1.jar')], { cwd: unpacked });
  return { cwd, added, classPath: [path.join(cwd, 'target', 'classes'), path.join(unpacked, 'BOOT-INF', 'lib', '*')] };
}
