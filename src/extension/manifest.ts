// What the extension contributes to VS Code. `npm run generate` writes it into package.json.
import { ATTACH, LAUNCH } from '../config/attributes';
import { schemaOf } from '../config/option';
import { SETTINGS } from '../config/settings';
import { PROFILED_SCHEME } from '../sources/library/address';
import { agents, toolEvents } from './contributions/agents';
import { attaching } from './contributions/attaching';
import { DEBUG_TYPE, type Contribution } from './contributions/contribution';
import { debugTerminal, TERMINAL_PROFILE } from './contributions/debugTerminal';
import { history } from './contributions/history';
import { launching } from './contributions/launching';
import { memory } from './contributions/memory';
import { sources } from './contributions/sources';
import { threadControl } from './contributions/threadControl';
import { toggles } from './contributions/toggles';
import { toolbox } from './contributions/toolbox';
import { values } from './contributions/values';
import { walkthrough } from './contributions/walkthrough';

const FEATURES: readonly Contribution[] = [
  launching,
  attaching,
  debugTerminal,
  history,
  threadControl,
  values,
  toggles,
  sources,
  memory,
  toolbox,
  walkthrough,
  agents,
];
const LANGUAGES = ['java', 'kotlin', 'groovy'];
const SCOPES: Record<string, string> = { javaHome: 'machine-overridable', testing: 'window' };

const commands = FEATURES.flatMap((feature) => Object.entries(feature.commands ?? {})).map(([name, command]) => ({
  ...command,
  id: `jvmDebug.${name}`,
}));
const menus: Record<string, object[]> = {
  commandPalette: commands.map(({ id, palette }) => ({ command: id, when: palette })),
};
commands.forEach(({ id, menus: places = {}, isButton, isAlsoEntry }, position) => {
  for (const [menu, when] of Object.entries(places)) {
    const buttons = menu === 'view/item/context' ? 'inline' : 'navigation';
    const group = isButton || menu === 'debug/toolBar' ? buttons : 'jvmDebug';
    for (const each of isAlsoEntry ? [group, 'navigation'] : [group])
      (menus[menu] ??= []).push({ command: id, when, group: `${each}@${100 + position}` });
  }
});

function all(part: Exclude<keyof Contribution, 'commands'>): object[] {
  return FEATURES.flatMap((feature) => feature[part] ?? []);
}

export const activationEvents = [
  'onLanguage:java',
  'onLanguage:kotlin',
  // For the links in terminals.
  'onStartupFinished',
  `onDebugResolve:${DEBUG_TYPE}`,
  `onDebugDynamicConfigurations:${DEBUG_TYPE}`,
  'onDebugInitialConfigurations',
  `onTerminalProfile:${TERMINAL_PROFILE}`,
  `onFileSystem:${PROFILED_SCHEME}`,
  ...toolEvents,
];

export const contributes = {
  breakpoints: LANGUAGES.map((language) => ({ language })),
  debuggers: [
    {
      type: DEBUG_TYPE,
      label: 'JVM Debug',
      languages: ['java', 'kotlin'],
      variables: { pickJvm: 'jvmDebug.pickJvm' },
      configurationAttributes: { launch: { properties: schemaOf(LAUNCH) }, attach: { properties: schemaOf(ATTACH) } },
      configurationSnippets: all('snippets'),
    },
    ...all('debuggers'),
  ],
  configuration: {
    title: 'JVM Debug',
    properties: Object.fromEntries(
      Object.entries(schemaOf(SETTINGS)).map(([name, schema]) => [
        `jvmDebug.${name}`,
        { ...schema, scope: SCOPES[name] ?? 'resource' },
      ]),
    ),
  },
  commands: commands.map(({ id, title, icon }) => ({ command: id, title, icon, category: 'JVM Debug' })),
  menus,
  terminal: { profiles: all('terminalProfiles') },
  keybindings: all('keybindings'),
  customEditors: all('customEditors'),
  views: { debug: all('views') },
  viewsWelcome: all('viewsWelcome'),
  languages: all('languages'),
  grammars: all('grammars'),
  walkthroughs: all('walkthroughs'),
  languageModelTools: all('languageModelTools'),
};
