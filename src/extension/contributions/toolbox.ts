import { IN_SESSION, type Command, type Contribution } from './contribution';

export const JVMS_VIEW = 'jvmDebug.jvms';
export const LANGUAGES = { stacks: 'jvm-stacks', crashLog: 'jvm-crash-log', bytecode: 'jvm-bytecode' } as const;

const IN_VIEW = `view == ${JVMS_VIEW}`;
const ON_JVM = `${IN_VIEW} && viewItem != foreign`;

function tool(title: string): Command {
  return { title, palette: 'true', menus: { 'view/item/context': ON_JVM } };
}

export const toolbox = {
  commands: {
    refreshJvms: {
      title: 'Refresh JVMs',
      icon: '$(refresh)',
      palette: 'false',
      menus: { 'view/title': IN_VIEW },
      isButton: true,
    },
    attachToListed: {
      title: 'Attach',
      icon: '$(debug-alt)',
      palette: 'false',
      menus: { 'view/item/context': `${ON_JVM} && viewItem != busy` },
      isButton: true,
    },
    threadDump: {
      ...tool('Thread Dump'),
      menus: {
        'view/item/context': ON_JVM,
        'debug/callstack/context': `${IN_SESSION} && callStackItemType != stackFrame`,
      },
    },
    heapFigures: tool('Heap and GC Figures'),
    vmFlags: tool('VM Flags'),
    systemProperties: tool('System Properties'),
    heapDump: tool('Heap Dump…'),
    startRecording: tool('Start Flight Recording'),
    stopRecording: tool('Stop Flight Recording…'),
  },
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
