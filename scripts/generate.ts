// Rewrites the files that are derived from others. A test fails when one of them is stale.
import { writeFileSync } from 'node:fs';
import { derivedFiles } from './derived';

for (const [file, text] of Object.entries(derivedFiles())) writeFileSync(file, text);
