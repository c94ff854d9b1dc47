import { runCleanUps } from './cleanUp';

// Every adapter that a test starts inherits this, and throws the failures that it would only trace.
process.env.JVM_DEBUG_STRICT = '1';

export const mochaHooks = {
  // Node itself loads the parts of the source that are imported on first use.
  beforeAll: () => import('tsx'),
  async afterEach() {
    // This fails the test alone. A hook that threw would keep all later tests from running.
    await runCleanUps().catch((error) => this.test.error(error));
  },
};
