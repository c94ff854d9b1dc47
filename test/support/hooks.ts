import { runCleanUps } from './cleanUp';

// Every adapter that a test starts inherits this, and throws the failures that it would only trace.
process.env.JVM_DEBUG_STRICT = '1';

export const mochaHooks = { afterEach: runCleanUps };
