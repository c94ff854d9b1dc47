import { DEBUGGING, STOPPED, type Contribution } from './contribution';

const ON_THREAD = `${DEBUGGING} && callStackItemType == thread`;
const ON_FRAME = `${DEBUGGING} && callStackItemType == stackFrame`;

export const threadControl = {
  commands: {
    hotCodeReplace: {
      title: 'Hot Code Replace',
      icon: '$(zap)',
      palette: DEBUGGING,
      menus: { 'debug/toolBar': `${DEBUGGING} && config.jvmDebug.hotCodeReplace != never` },
    },
    forceReturn: { title: 'Force Return…', palette: STOPPED, menus: { 'debug/callstack/context': ON_FRAME } },
    throwException: { title: 'Throw Exception…', palette: STOPPED, menus: { 'debug/callstack/context': ON_FRAME } },
    interruptThread: {
      title: 'Interrupt Thread',
      palette: DEBUGGING,
      menus: { 'debug/callstack/context': ON_THREAD },
    },
    pauseAll: { title: 'Pause All Threads', palette: DEBUGGING, menus: { 'debug/callstack/context': ON_THREAD } },
    pauseOthers: { title: 'Pause Other Threads', palette: DEBUGGING, menus: { 'debug/callstack/context': ON_THREAD } },
    continueAll: {
      title: 'Continue All Threads',
      palette: DEBUGGING,
      menus: { 'debug/callstack/context': ON_THREAD },
    },
    continueOthers: {
      title: 'Continue Other Threads',
      palette: DEBUGGING,
      menus: { 'debug/callstack/context': ON_THREAD },
    },
  },
} satisfies Contribution;
