import { readFileSync } from 'node:fs';
import { COMMANDS, usageOf } from '../src/commands/table';
import { ATTACH, LAUNCH } from '../src/config/attributes';
import type { Table } from '../src/config/option';
import { SETTINGS, STEP_FILTERS } from '../src/config/settings';
import { activationEvents, contributes } from '../src/extension/manifest';

const COMMANDS_MARKER = '<!-- `npm run generate` writes the rest from src/commands/table.ts. -->';

function reference(table: Table, prefix = ''): string {
  const rows = Object.entries(table).map(([name, { kind, description, fallback }]) => {
    const { type, enum: choices } = kind.schema as { type: string | string[]; enum?: string[] };
    const isPlain =
      fallback !== undefined && (typeof fallback !== 'object' || (Array.isArray(fallback) && fallback.length > 0));
    const cells = [
      `\`${prefix}${name}\``,
      choices?.map((choice) => `\`${choice}\``).join(', ') ?? [type].flat().join(' or '),
      isPlain ? `\`${JSON.stringify(fallback)}\`` : '',
      description,
    ];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  });
  return ['| Name | Type | Default | Meaning |', '|---|---|---|---|', ...rows].join('\n');
}

function configurationPage(): string {
  return `<!-- Written by \`npm run generate\` from src/config. Edit the tables there. -->
# Configuration

F5 needs no launch.json. Write one to pass arguments, to run a jar or to attach. The attributes have the names that
Java users know, so a configuration for Microsoft's debugger works once its \`"type": "java"\` is \`"jvm"\`.

\`\`\`json
{ "type": "jvm", "request": "launch", "name": "Shop", "mainClass": "com.shop.Main", "args": "--port 8080" }
\`\`\`

## Launch

${reference(LAUNCH)}

## Attach

${reference(ATTACH)}

## Step filters

${reference(STEP_FILTERS, 'stepFilters.')}

## Settings

${reference(SETTINGS, 'jvmDebug.')}
`;
}

/** The page is written by hand down to the marker. */
function commandsPage(): string {
  const [prose] = readFileSync('docs/commands.md', 'utf8').split(COMMANDS_MARKER);
  const lines = COMMANDS.flatMap((command, at) => {
    const cells = [
      `\`${usageOf(command)}\``,
      command.isTerminalOnly ? 'no' : 'yes',
      command.help.replaceAll('*', '\\*'),
    ];
    const heading = ['', `### ${command.section}`, '', '| Command | In the Debug Console | Effect |', '|---|---|---|'];
    return [
      ...(command.section === COMMANDS[at - 1]?.section ? [] : heading),
      `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`,
    ];
  });
  return `${prose}${COMMANDS_MARKER}\n${lines.join('\n')}\n`;
}

/** The text that each derived file should have, by path. */
export function derivedFiles(): Record<string, string> {
  const manifest = { ...(JSON.parse(readFileSync('package.json', 'utf8')) as object), activationEvents, contributes };
  return {
    'package.json': `${JSON.stringify(manifest, null, 2)}\n`,
    'docs/configuration.md': configurationPage(),
    'docs/commands.md': commandsPage(),
  };
}
