import { runCleanUps } from './cleanUp';

export const mochaHooks = { afterEach: runCleanUps };
