// What the extension contributes to VS Code. `npm run generate` writes it into package.json.
import { ATTACH, LAUNCH } from '../config/attributes';
import { schemaOf } from '../config/option';
import { SETTINGS } from '../config/settings';
import { relayTo } from '../config/tunnels';

export const DEBUG_TYPE = 'jvm';

/** The titles of the commands that turn each setting on and off. */
export const TOGGLES = {
  showHex: ['Show Hexadecimal', 'Show Decimal'],
  showQualifiedNames: ['Show Qualified Names', 'Show Simple Names'],
  showStatics: ['Show Static Fields', 'Hide Static Fields'],
  showLogicalViews: ['Show Logical Views', 'Hide Logical Views'],
} as const;

const IN_SESSION = `debugType == ${DEBUG_TYPE}`;
const STOPPED = `${IN_SESSION} && debugState == stopped`;
const JAVA_FILE = 'resourceExtname == .java';
const ON_THREAD = `${IN_SESSION} && callStackItemType == thread`;
const ON_FRAME = `${IN_SESSION} && callStackItemType == stackFrame`;

interface Command {
  readonly title: string;
  readonly icon?: string;
  /** When the command palette offers it. */
  readonly palette: string;
  /** When each menu offers it. */
  readonly menus?: Readonly<Record<string, string>>;
}

export const COMMANDS = {
  runFile: { title: 'Run Java File', icon: '$(play)', palette: JAVA_FILE, menus: { 'editor/title/run': JAVA_FILE } },
  debugFile: {
    title: 'Debug Java File',
    icon: '$(debug-alt)',
    palette: JAVA_FILE,
    menus: { 'editor/title/run': JAVA_FILE },
  },
  attach: { title: 'Attach to JVM', palette: 'true' },
  hotCodeReplace: {
    title: 'Hot Code Replace',
    icon: '$(zap)',
    palette: IN_SESSION,
    menus: { 'debug/toolBar': `${IN_SESSION} && config.jvmDebug.hotCodeReplace != never` },
  },
  forceReturn: { title: 'Force Return…', palette: STOPPED, menus: { 'debug/callstack/context': ON_FRAME } },
  throwException: { title: 'Throw Exception…', palette: STOPPED, menus: { 'debug/callstack/context': ON_FRAME } },
  interruptThread: { title: 'Interrupt Thread', palette: IN_SESSION, menus: { 'debug/callstack/context': ON_THREAD } },
  pauseAll: { title: 'Pause All Threads', palette: IN_SESSION, menus: { 'debug/callstack/context': ON_THREAD } },
  pauseOthers: { title: 'Pause Other Threads', palette: IN_SESSION, menus: { 'debug/callstack/context': ON_THREAD } },
  continueAll: { title: 'Continue All Threads', palette: IN_SESSION, menus: { 'debug/callstack/context': ON_THREAD } },
  continueOthers: {
    title: 'Continue Other Threads',
    palette: IN_SESSION,
    menus: { 'debug/callstack/context': ON_THREAD },
  },
} satisfies Record<string, Command>;

const toggleCommands = Object.entries(TOGGLES).flatMap(([setting, [on, off]]) =>
  [true, false].map((turnsOn): [string, Command] => {
    const when = `${IN_SESSION} && ${turnsOn ? '!' : ''}config.jvmDebug.${setting}`;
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

const commands = [...Object.entries<Command>(COMMANDS), ...toggleCommands].map(([name, command]) => ({
  ...command,
  id: `jvmDebug.${name}`,
}));
const menus: Record<string, object[]> = {
  commandPalette: commands.map(({ id, palette }) => ({ command: id, when: palette })),
};
commands.forEach(({ id, menus: places = {} }, position) => {
  for (const [menu, when] of Object.entries(places))
    (menus[menu] ??= []).push({
      command: id,
      when,
      group: `${menu === 'debug/toolBar' ? 'navigation' : 'jvmDebug'}@${100 + position}`,
    });
});

function snippet(label: string, description: string, body: object): object {
  return { label: `JVM: ${label}`, description, body: { type: DEBUG_TYPE, request: 'launch', name: label, ...body } };
}

const RELAY = ['bash', '-c', relayTo(5005)];

function tunnel(through: string, ...command: string[]): object {
  return snippet(`Attach through ${through}`, `Reach a JVM that listens on its own loopback, with ${command[0]}.`, {
    request: 'attach',
    tunnel: command,
  });
}

export const activationEvents = [
  'onLanguage:java',
  // For the links in terminals.
  'onStartupFinished',
  `onDebugResolve:${DEBUG_TYPE}`,
  `onDebugDynamicConfigurations:${DEBUG_TYPE}`,
  'onDebugInitialConfigurations',
];

export const contributes = {
  breakpoints: [{ language: 'java' }],
  debuggers: [
    {
      type: DEBUG_TYPE,
      label: 'JVM Debug',
      languages: ['java'],
      variables: { pickJvm: 'jvmDebug.pickJvm' },
      configurationAttributes: { launch: { properties: schemaOf(LAUNCH) }, attach: { properties: schemaOf(ATTACH) } },
      configurationSnippets: [
        snippet('Launch Current File', 'Compile and debug the file in the editor.', { mainClass: '^"\\${file}"' }),
        snippet('Launch Class', 'Debug a main class.', { mainClass: '${1:com.example.Main}', args: [] }),
        snippet('Launch Jar', 'Debug an executable jar.', { jar: '${1:app.jar}' }),
        snippet('Attach', 'Attach to a JVM that listens on a port.', {
          request: 'attach',
          hostName: 'localhost',
          port: 5005,
        }),
        snippet('Attach to Process', 'Pick a JVM on this machine.', {
          request: 'attach',
          processId: '^"\\${command:pickJvm}"',
        }),
        snippet('Listen', 'Wait for a JVM that is started with server=n.', {
          request: 'attach',
          listen: true,
          port: 5005,
        }),
        tunnel('SSH', 'ssh', '-o', 'BatchMode=yes', '-W', '127.0.0.1:5005', '${1:user@host}'),
        tunnel('Docker', 'docker', 'exec', '-i', '${1:container}', ...RELAY),
        tunnel('Kubernetes', 'kubectl', 'exec', '-i', '${1:pod}', '--', ...RELAY),
      ],
    },
  ],
  configuration: {
    title: 'JVM Debug',
    properties: Object.fromEntries(
      Object.entries(schemaOf(SETTINGS)).map(([name, schema]) => [
        `jvmDebug.${name}`,
        { ...schema, scope: name === 'javaHome' ? 'machine-overridable' : 'resource' },
      ]),
    ),
  },
  commands: commands.map(({ id, title, icon }) => ({ command: id, title, icon, category: 'JVM Debug' })),
  menus,
};
