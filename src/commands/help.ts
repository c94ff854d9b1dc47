import { commandNamed, commandsOf, usageOf, type Command, type Surface } from './table';

const COLUMN = 34;

export function helpText(surface: Surface, topic: string): string {
  const line = (command: Command): string => {
    const usage = `  ${surface === 'console' ? ':' : ''}${usageOf(command)}`;
    return `${usage.length < COLUMN ? usage.padEnd(COLUMN) : `${usage}\n${' '.repeat(COLUMN)}`}${command.help}`;
  };
  if (topic) return line(commandNamed(topic, surface));
  return [
    ...commandsOf(surface).flatMap((command, at, all) => [
      ...(command.section === all[at - 1]?.section ? [] : [command.section]),
      line(command),
    ]),
    'THREAD is a number or a name from "threads". EXPR is Java or Kotlin, or the id of an object, such as @123.',
  ].join('\n');
}
