import { DEBUGGING, type Command, type Contribution } from './contribution';

/** The titles of the commands that turn each setting on and off. */
const TITLES = {
  showHex: ['Show Hexadecimal', 'Show Decimal'],
  showQualifiedNames: ['Show Qualified Names', 'Show Simple Names'],
  showStatics: ['Show Static Fields', 'Hide Static Fields'],
  showLogicalViews: ['Show Logical Views', 'Hide Logical Views'],
} as const;

export const TOGGLES = Object.entries(TITLES).flatMap(([setting, [on, off]]) => [
  { name: `${setting}.on`, title: on, setting, value: true },
  { name: `${setting}.off`, title: off, setting, value: false },
]);

const commands = TOGGLES.map(({ name, title, setting, value }): [string, Command] => {
  const when = `${DEBUGGING} && ${value ? '!' : ''}config.jvmDebug.${setting}`;
  const menus = { 'debug/variables/context': when, 'view/title': `${when} && view == workbench.debug.variablesView` };
  return [name, { title, palette: when, menus }];
});

export const toggles = { commands: Object.fromEntries(commands) } satisfies Contribution;
