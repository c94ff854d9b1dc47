import { LIBRARY_SCHEME } from '../../sources/library/address';
import { button, IN_SESSION, type Contribution } from './contribution';

const ON_LIBRARY = { 'editor/title': `${IN_SESSION} && resourceScheme == ${LIBRARY_SCHEME}` };

export const sources = {
  commands: { downloadSources: button('Download Sources', 'cloud-download', IN_SESSION, ON_LIBRARY) },
  // Breakpoints need the language, which VS Code knows only with a Kotlin extension.
  languages: [{ id: 'kotlin', aliases: ['Kotlin'], extensions: ['.kt', '.kts'] }],
} satisfies Contribution;
