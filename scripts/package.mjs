// `npm run package`: writes jvm-debug-VERSION.vsix. The bundle holds every dependency.
import { createVSIX } from '@vscode/vsce';

await createVSIX({ dependencies: false, allowMissingRepository: true, rewriteRelativeLinks: false });
