import { button, IN_SESSION, type Command, type Contribution } from './contribution';

export const JVMS_VIEW = 'jvmDebug.jvms';
export const RECORDING_EDITOR = 'jvmDebug.recording';
export const LANGUAGES = { stacks: 'jvm-stacks', crashLog: 'jvm-crash-log', bytecode: 'jvm-bytecode' } as const;

const IN_VIEW = `view == ${JVMS_VIEW}`;
const ON_JVM = `${IN_VIEW} && viewItem != foreign`;
const ON_SESSION = { 'debug/callstack/context': `${IN_SESSION} && callStackItemType != stackFrame` };

function tool(title: string, otherMenus?: Command['menus']): Command {
  return { title, palette: 'true', menus: { 'view/item/context': ON_JVM, ...otherMenus } };
}

export const TOOL_COMMANDS = {
  threadDump: tool('Thread Dump', ON_SESSION),
  heapFigures: tool('Heap and GC Figures'),
  vmFlags: tool('VM Flags'),
  systemProperties: tool('System Properties'),
  heapDump: tool('Heap Dump…'),
  profile: tool('Profile', ON_SESSION),
  startRecording: tool('Start Flight Recording'),
  stopRecording: tool('Stop Flight Recording…'),
};

export const toolbox = {
  commands: {
    refreshJvms: button('Refresh JVMs', 'refresh', 'false', { 'view/title': IN_VIEW }),
    attachToListed: { ...button('Attach', 'debug-alt', 'false', { 'view/item/context': ON_JVM }), isAlsoEntry: true },
    ...TOOL_COMMANDS,
  },
  keybindings: [
    {
      command: 'jvmDebug.attachToFocused',
      key: 'enter',
      when: `focusedView == ${JVMS_VIEW} && listFocus && !inputFocus`,
    },
  ],
  customEditors: [
    {
      viewType: RECORDING_EDITOR,
      displayName: 'Flight Recording as a Profile',
      selector: [{ filenamePattern: '*.jfr' }],
    },
  ],
  views: [{ id: JVMS_VIEW, name: 'JVMs', icon: '$(server-process)', visibility: 'collapsed' }],
  viewsWelcome: [{ view: JVMS_VIEW, contents: 'No JVM is running on this machine.' }],
  languages: [
    {
      id: LANGUAGES.stacks,
      aliases: ['JVM Thread Dump', 'JVM Stack Trace'],
      extensions: ['.tdump', '.threaddump', '.jstack', '.stacktrace'],
      firstLine:
        '^(Full thread dump |Exception in thread "|Attaching to (core|process) |([a-z]\\w*\\.)+[A-Z][\\w$]*(Exception|Error)(:|$))',
    },
    {
      id: LANGUAGES.crashLog,
      aliases: ['JVM Crash Log'],
      filenamePatterns: ['hs_err*.log'],
    },
    {
      id: LANGUAGES.bytecode,
      aliases: ['JVM Bytecode'],
      extensions: ['.javap', '.bytecode'],
      firstLine: '^(Compiled from "|Classfile )',
    },
  ],
  grammars: [
    { language: LANGUAGES.stacks, scopeName: 'text.jvm-stacks', path: './syntaxes/stacks.tmLanguage.json' },
    { language: LANGUAGES.crashLog, scopeName: 'text.jvm-crash-log', path: './syntaxes/crashLog.tmLanguage.json' },
    { language: LANGUAGES.bytecode, scopeName: 'source.jvm-bytecode', path: './syntaxes/bytecode.tmLanguage.json' },
  ],
} satisfies Contribution;
