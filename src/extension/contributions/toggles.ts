import { DEBUGGING, type Command, type Contribution } from './contribution';

/** The titles of the commands that turn each setting on and off. */
export const TOGGLES = {
  showHex: ['Show Hexadecimal', 'Show Decimal'],
  showQualifiedNames: ['Show Qualified Names', 'Show Simple Names'],
  showStatics: ['Show Static Fields', 'Hide Static Fields'],
  showLogicalViews: ['Show Logical Views', 'Hide Logical Views'],
} as const;

const toggleCommands = Object.entries(TOGGLES).flatMap(([setting, [on, off]]) =>
  [true, false].map((turnsOn): [string, Command] => {
    const when = `${DEBUGGING} && ${turnsOn ? '!' : ''}config.jvmDebug.${setting}`;
    return [
      `${setting}.${turnsOn ? 'on' : 'off'}`,
      {
        title: turnsOn ? on : off,
        palette: when,
        menus: { 'debug/variables/context': when, 'view/title': `${when} && view == workbench.debug.variablesView` },
      },
    ];
  }),
);

export const toggles = { commands: Object.fromEntries(toggleCommands) } satisfies Contribution;
