import { runCleanUps } from './cleanUp';

// Every adapter that a test starts inherits this, and throws the failures that it would only trace.
process.env.JVM_DEBUG_STRICT = '1';

export const mochaHooks = {
  async afterEach() {
    // This fails the test alone. A hook that threw would keep all later tests from running.
    await runCleanUps().catch((error) => this.test.error(error));
  },
};
