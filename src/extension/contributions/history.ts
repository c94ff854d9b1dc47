import { button, DEBUGGING, snippet, STOPPED, type Contribution } from './contribution';

/** Context keys, for the session that has the focus. */
export const [RECORDS, IS_IN_PAST] = ['jvmDebug.records', 'jvmDebug.isInPast'];
export const TEST_CONTROLLER = 'jvmDebug';
/** The context value of a failed test's message. */
export const TEST_FAILURE = 'jvmDebug.failure';
export const WITH_RECORDING = 'Debug with Recording';

const CAN_GO_BACK = `${STOPPED} && ${RECORDS}`;
const IN_PAST = `${DEBUGGING} && ${IS_IN_PAST}`;
const IN_SOURCE = 'resourceExtname =~ /^\\.(java|kt)$/';
const [ON_TEST, ON_FAILURE] = [`controllerId == ${TEST_CONTROLLER}`, `testMessage == ${TEST_FAILURE}`];

export const history = {
  commands: {
    goToLastWrite: {
      title: 'Go to Last Write',
      palette: CAN_GO_BACK,
      menus: {
        'debug/variables/context': CAN_GO_BACK,
        'debug/watch/context': CAN_GO_BACK,
        'editor/context': `${CAN_GO_BACK} && ${IN_SOURCE}`,
      },
    },
    returnToPresent: button('Return to the Present', 'history', IN_PAST, { 'debug/toolBar': IN_PAST }),
    recordFile: {
      title: WITH_RECORDING,
      icon: '$(record)',
      palette: IN_SOURCE,
      menus: { 'editor/title/run': IN_SOURCE },
    },
    recordTest: {
      title: WITH_RECORDING,
      palette: 'false',
      menus: {
        'testing/item/context': ON_TEST,
        'testing/item/gutter': ON_TEST,
        'testing/message/context': ON_FAILURE,
        'testing/message/content': ON_FAILURE,
      },
    },
  },
  snippets: [
    snippet('Launch with Recording', 'Debug a main class, and step back through what it did.', {
      mainClass: '${1:com.example.Main}',
      record: true,
    }),
  ],
} satisfies Contribution;
