/** Each folder may import only the folders after it. */
const layers = [
  'extension',
  'terminal',
  'dap',
  'mcp',
  'session',
  'commands',
  'diagnostics',
  'debug',
  'target',
  'project',
  'eval',
  'sources',
  'vm',
  'jdwp',
  'config',
  'java',
  'util',
];

module.exports = {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true },
    },
    ...layers.slice(1).map((layer, index) => ({
      name: `${layer}-imports-downwards`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: `^src/(${layers.slice(0, index + 1).join('|')})/` },
    })),
    {
      name: 'only-extension-imports-vscode',
      severity: 'error',
      from: { pathNot: '^src/extension/' },
      to: { path: '^vscode$|@types/vscode' },
    },
    {
      name: 'clients-speak-dap',
      severity: 'error',
      from: { path: '^src/(extension|terminal)/' },
      to: { path: '^src/(dap|session|debug|eval|vm|jdwp)/', pathNot: '^src/dap/(connection\\.ts$|protocol/)' },
    },
    {
      name: 'only-clients-know-dap',
      severity: 'error',
      from: { pathNot: '^src/(extension|terminal|dap)/' },
      to: { path: '@vscode/debug(protocol|adapter)' },
    },
    {
      name: 'only-vm-sends-commands',
      severity: 'error',
      from: { pathNot: '^src/(vm|jdwp)/' },
      to: { path: '^src/jdwp/(commands/|connection)' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
