import { IN_SESSION, STOPPED, type Contribution } from './contribution';

const ON_THREAD = `${IN_SESSION} && callStackItemType == thread`;
const ON_FRAME = `${IN_SESSION} && callStackItemType == stackFrame`;

export const steering = {
  commands: {
    hotCodeReplace: {
      title: 'Hot Code Replace',
      icon: '$(zap)',
      palette: IN_SESSION,
      menus: { 'debug/toolBar': `${IN_SESSION} && config.jvmDebug.hotCodeReplace != never` },
    },
    forceReturn: { title: 'Force Return…', palette: STOPPED, menus: { 'debug/callstack/context': ON_FRAME } },
    throwException: { title: 'Throw Exception…', palette: STOPPED, menus: { 'debug/callstack/context': ON_FRAME } },
    interruptThread: {
      title: 'Interrupt Thread',
      palette: IN_SESSION,
      menus: { 'debug/callstack/context': ON_THREAD },
    },
    pauseAll: { title: 'Pause All Threads', palette: IN_SESSION, menus: { 'debug/callstack/context': ON_THREAD } },
    pauseOthers: { title: 'Pause Other Threads', palette: IN_SESSION, menus: { 'debug/callstack/context': ON_THREAD } },
    continueAll: {
      title: 'Continue All Threads',
      palette: IN_SESSION,
      menus: { 'debug/callstack/context': ON_THREAD },
    },
    continueOthers: {
      title: 'Continue Other Threads',
      palette: IN_SESSION,
      menus: { 'debug/callstack/context': ON_THREAD },
    },
  },
} satisfies Contribution;
