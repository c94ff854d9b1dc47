import path from 'node:path';

/** A file that the build makes of jvm/. It lies beside the bundle, which is also where tests of the sources find it. */
export function jvmFile(
  name:
    | `${'runtime' | 'agent' | 'async' | 'async-manifest' | 'history' | 'compiler' | 'test-runner' | 'recordings' | 'maven-spy' | 'terminal'}.jar`
    | 'jvm-debug.gradle',
): string {
  return path.join(__dirname.replace(/src[\\/]java$/, 'dist'), name);
}
