import { DEBUGGING, STOPPED, type Command, type Contribution } from './contribution';

function onRow(type: 'thread' | 'stackFrame', title: string): Command {
  const menus = { 'debug/callstack/context': `${DEBUGGING} && callStackItemType == ${type}` };
  return { title, palette: type === 'thread' ? DEBUGGING : STOPPED, menus };
}

/** Each sends the custom request of its name. */
export const THREAD_COMMANDS = {
  forceReturn: onRow('stackFrame', 'Force Return…'),
  throwException: onRow('stackFrame', 'Throw Exception…'),
  interruptThread: onRow('thread', 'Interrupt Thread'),
  pauseAll: onRow('thread', 'Pause All Threads'),
  pauseOthers: onRow('thread', 'Pause Other Threads'),
  continueAll: onRow('thread', 'Continue All Threads'),
  continueOthers: onRow('thread', 'Continue Other Threads'),
};

export const threadControl = {
  commands: {
    hotCodeReplace: {
      title: 'Hot Code Replace',
      icon: '$(zap)',
      palette: DEBUGGING,
      menus: { 'debug/toolBar': `${DEBUGGING} && config.jvmDebug.hotCodeReplace != never` },
    },
    ...THREAD_COMMANDS,
  },
} satisfies Contribution;
