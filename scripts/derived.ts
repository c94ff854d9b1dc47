import { readFileSync } from 'node:fs';
import { COMMANDS, usageOf } from '../src/commands/table';
import { ATTACH, LAUNCH } from '../src/config/attributes';
import type { Table } from '../src/config/option';
import { SETTINGS, STEP_FILTERS } from '../src/config/settings';
import { CUSTOM_EVENTS, CUSTOM_REQUESTS, type Described } from '../src/dap/protocol/customRequests';
import { ERROR_IDS } from '../src/dap/protocol/errorIds';
import type { Shape } from '../src/dap/protocol/shapes';
import { activationEvents, contributes } from '../src/extension/manifest';

/** The page is written by hand down to a marker. */
function withProse(page: string, source: string, rest: string): string {
  const marker = `<!-- \`npm run generate\` writes the rest from ${source}. -->`;
  return `${readFileSync(page, 'utf8').split(marker)[0]}${marker}\n${rest}\n`;
}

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

function commandsPage(): string {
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
  return withProse('docs/commands.md', 'src/commands/table.ts', lines.join('\n'));
}

function notation(shape: Shape): string {
  if (typeof shape === 'string') return shape;
  if (Array.isArray(shape)) return `${notation(shape[0])}[]`;
  const fields = Object.entries(shape).map(([key, inner]) => `${`${key}?`.replace('!?', '')}: ${notation(inner)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : 'object';
}

function protocolPage(): string {
  const rows = (table: Record<string, Described>, ...parts: ('arguments' | 'body')[]): string =>
    Object.entries(table)
      .map(([name, each]) => {
        const shapes = parts.map((part) => (each[part] ? `\`${notation(each[part])}\`` : ''));
        return `| ${[`\`${name}\``, ...shapes, each.description].join(' | ')} |`;
      })
      .join('\n');
  const rest = `
## Custom requests

A \`?\` marks what may be absent.

| Request | Arguments | Answer | Effect |
|---|---|---|---|
${rows(CUSTOM_REQUESTS, 'arguments', 'body')}

## Custom events

| Event | Body | Meaning |
|---|---|---|
${rows(CUSTOM_EVENTS, 'body')}

## Errors

Tell failures apart by \`body.error.id\`. Their words may change.

| Id | Code | Meaning |
|---|---|---|
${Object.entries(ERROR_IDS)
  .map(([code, [id, meaning]]) => `| ${id} | \`${code}\` | ${meaning} |`)
  .join('\n')}`;
  return withProse('docs/protocol.md', 'src/dap/protocol', rest);
}

/** The text that each derived file should have, by path. */
export function derivedFiles(): Record<string, string> {
  const manifest = { ...(JSON.parse(readFileSync('package.json', 'utf8')) as object), activationEvents, contributes };
  return {
    'package.json': `${JSON.stringify(manifest, null, 2)}\n`,
    'docs/configuration.md': configurationPage(),
    'docs/commands.md': commandsPage(),
    'docs/protocol.md': protocolPage(),
  };
}
