import { button, DEBUGGING, STOPPED, type Contribution } from './contribution';

export const MEMORY_VIEW = 'jvmDebug.memory';

const IN_TITLE = { 'view/title': `view == ${MEMORY_VIEW}` };
export const ON_OBJECT = {
  'debug/variables/context': DEBUGGING,
  'view/item/context': `view == ${MEMORY_VIEW} && viewItem == object`,
};

export const memory = {
  views: [{ id: MEMORY_VIEW, name: 'Memory', when: `inDebugMode && ${DEBUGGING}`, visibility: 'collapsed' }],
  commands: {
    pathToRoot: { title: 'Path to Root', palette: STOPPED, menus: ON_OBJECT },
    showReferrers: { title: 'Show Referrers', palette: STOPPED, menus: ON_OBJECT },
    markObject: { title: 'Mark Object…', palette: STOPPED, menus: ON_OBJECT },
    filterMemory: button('Filter Memory View…', 'filter', DEBUGGING, IN_TITLE),
    refreshMemory: button('Count Objects Again', 'refresh', DEBUGGING, IN_TITLE),
    sortMemoryByCount: { title: 'Sort by Count', palette: 'false', menus: IN_TITLE },
    sortMemoryByBytes: { title: 'Sort by Bytes', palette: 'false', menus: IN_TITLE },
    sortMemoryByChange: { title: 'Sort by Change', palette: 'false', menus: IN_TITLE },
    sortMemoryByName: { title: 'Sort by Name', palette: 'false', menus: IN_TITLE },
  },
} satisfies Contribution;
