import { runFixture } from './jvm';

/** A name that tries every way out of being text. */
export const HOSTILE = 'a"b\\n\\033[31m [x](command:y) <b>$(zap)</b> é😀';
export const HOSTILE_SHOWN = 'a"b\\n\\u001b[31m [x](command:y) <b>$(zap)</b> é😀';

/** app.Sick, once its threads are deadlocked. */
export async function sickJvm(jdk, vmArgs = [], options = {}) {
  const jvm = runFixture(jdk, 'app.Sick', vmArgs, options);
  await jvm.untilOutput(/ready/);
  return jvm;
}

export async function startThread(jvm, name) {
  const started = jvm.output.split('started').length;
  jvm.type(name);
  await jvm.untilOutput(new RegExp(`(started[^]*\\n){${started}}`));
}
