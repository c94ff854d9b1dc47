// All that needs a connected JVM. It is loaded while a launch or an attach waits for that JVM.
import type { Handlers } from './handler';
import { breakpointHandlers } from './handlers/breakpoints';
import { codeHandlers } from './handlers/code';
import { commandHandlers } from './handlers/commands';
import { evaluationHandlers } from './handlers/evaluation';
import { executionHandlers } from './handlers/execution';
import { sourceHandlers } from './handlers/sources';
import { stackHandlers } from './handlers/stack';
import { threadHandlers } from './handlers/threads';
import { toolboxHandlers } from './handlers/toolbox';
import { variableHandlers } from './handlers/variables';

export { Debuggee } from '../debug/debuggee';
export { stopAtEntry } from '../debug/entry';
export { HotSwap } from '../debug/hotSwap/hotSwap';
export { attachedToolchain, launchedToolchain } from './toolchains';

export const HANDLERS: Handlers = {
  ...breakpointHandlers,
  ...executionHandlers,
  ...stackHandlers,
  ...variableHandlers,
  ...evaluationHandlers,
  ...codeHandlers,
  ...threadHandlers,
  ...sourceHandlers,
  ...commandHandlers,
  ...toolboxHandlers,
};
