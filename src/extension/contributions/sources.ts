import { LIBRARY_SCHEME } from '../../sources/library/address';
import { IN_SESSION, type Contribution } from './contribution';

export const sources = {
  commands: {
    downloadSources: {
      title: 'Download Sources',
      icon: '$(cloud-download)',
      palette: IN_SESSION,
      isButton: true,
      menus: { 'editor/title': `${IN_SESSION} && resourceScheme == ${LIBRARY_SCHEME}` },
    },
  },
  // Breakpoints need the language, which VS Code knows only with a Kotlin extension.
  languages: [{ id: 'kotlin', aliases: ['Kotlin'], extensions: ['.kt', '.kts'] }],
} satisfies Contribution;
