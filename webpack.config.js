const { readFileSync } = require('node:fs');
const { BannerPlugin, Compilation, sources } = require('webpack');

const wasmFiles = {
  'web-tree-sitter.wasm': require.resolve('web-tree-sitter/web-tree-sitter.wasm'),
  'tree-sitter-java.wasm': require.resolve('tree-sitter-java/tree-sitter-java.wasm'),
};

/** The parser reads its WebAssembly from beside the bundle at run time. */
const copyWasm = {
  apply(compiler) {
    compiler.hooks.thisCompilation.tap('copyWasm', (compilation) => {
      compilation.hooks.processAssets.tap(
        { name: 'copyWasm', stage: Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL },
        () => {
          for (const [name, path] of Object.entries(wasmFiles)) {
            compilation.emitAsset(name, new sources.RawSource(readFileSync(path)));
          }
        },
      );
    });
  },
};

module.exports = {
  mode: 'production',
  target: 'node20',
  entry: {
    cli: './src/cli.ts',
    launcher: './src/target/launcherMain.ts',
    extension: { import: './src/extension/activate.ts', library: { type: 'commonjs2' } },
  },
  output: { clean: true, chunkFilename: '[name].chunk.js', devtoolModuleFilenameTemplate: '../[resource-path]' },
  externals: { vscode: 'commonjs vscode' },
  resolve: {
    extensions: ['.ts', '.js'],
    // Its ES module build would bake this machine's path into the bundle.
    alias: { 'web-tree-sitter$': require.resolve('web-tree-sitter') },
  },
  module: { rules: [{ test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } }] },
  // Readable stack traces in bug reports are worth more than the few kilobytes.
  optimization: { minimize: false },
  devtool: 'nosources-source-map',
  plugins: [new BannerPlugin({ banner: '#!/usr/bin/env node', raw: true, include: /^cli\.js$/ }), copyWasm],
  stats: 'errors-warnings',
};
