import { DEBUGGING, STOPPED, type Contribution } from './contribution';
import { ON_OBJECT } from './memory';

/** VS Code 1.90 has no place for an extension in the menu of a watch, and ignores that entry. */
const ON_VALUE = { ...ON_OBJECT, 'debug/watch/context': DEBUGGING };

export const values = {
  commands: {
    viewValue: { title: 'View Value', palette: STOPPED, menus: ON_VALUE },
    copyAsJson: { title: 'Copy as JSON', palette: STOPPED, menus: ON_VALUE },
  },
} satisfies Contribution;
