import { describeState, listJvms } from '../target/local/localJvms';

/** `jvm-debug ps`: what the attach picker shows. */
export async function printJvms(): Promise<void> {
  const jvms = await listJvms();
  const rows = [
    ['PID', 'JAVA', 'DEBUG', 'MAIN'],
    ...jvms.map((jvm) => [
      `${jvm.pid}`,
      jvm.version ?? '?',
      describeState(jvm),
      jvm.kind ? `${jvm.main} (${jvm.kind})` : jvm.main,
    ]),
  ];
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const lineOf = (row: string[]): string => row.map((cell, column) => cell.padEnd(widthOf(column))).join('  ');
  console.log(jvms.length === 0 ? 'No JVM is running.' : rows.map((row) => lineOf(row).trimEnd()).join('\n'));
}
