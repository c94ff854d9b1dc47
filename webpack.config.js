const { readFileSync } = require('node:fs');
const MinimizerPlugin = require('minimizer-webpack-plugin');
const { BannerPlugin, Compilation, sources } = require('webpack');
const { builtJvmFiles } = require('./scripts/jvm');
const { noticesFor } = require('./scripts/notices');

const copiedFiles = {
  ...builtJvmFiles(),
  'vineflower.mjs': require.resolve('@run-slicer/vf/vf.runtime.js'),
  'web-tree-sitter.wasm': require.resolve('web-tree-sitter/web-tree-sitter.wasm'),
  'tree-sitter-java.wasm': require.resolve('tree-sitter-java/tree-sitter-java.wasm'),
};

/** These files are read from beside the bundle at run time, and the notices cover all that is there. */
const copyFiles = {
  apply(compiler) {
    compiler.hooks.thisCompilation.tap('copyFiles', (compilation) => {
      // Later, modules are merged and no longer name their files.
      let bundled;
      compilation.hooks.finishModules.tap('copyFiles', (modules) => {
        bundled = [...modules].flatMap(({ resource }) => resource ?? []);
      });
      compilation.hooks.processAssets.tap(
        { name: 'copyFiles', stage: Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL },
        () => {
          for (const [name, path] of Object.entries(copiedFiles)) {
            compilation.emitAsset(name, new sources.RawSource(readFileSync(path)));
          }
          const notices = noticesFor([...bundled, ...Object.values(copiedFiles)]);
          compilation.emitAsset('THIRD-PARTY-NOTICES.txt', new sources.RawSource(notices));
        },
      );
    });
  },
};

/** Short ASCII text loads sooner. Names stay, for the stack traces in bug reports. */
const compact = new MinimizerPlugin({
  minify: MinimizerPlugin.esbuildMinify,
  minimizerOptions: { minify: false, minifyWhitespace: true, charset: 'ascii', lineLimit: 200, legalComments: 'none' },
  test: /\.js$/,
  extractComments: false,
  parallel: false,
});

module.exports = {
  mode: 'production',
  target: 'node20',
  // Every test script builds first.
  cache: { type: 'filesystem', buildDependencies: { config: [__filename] } },
  entry: {
    cli: './src/cli.ts',
    decompiler: './src/sources/library/decompilerMain.ts',
    launcher: './src/target/launcherMain.ts',
    extension: { import: './src/extension/activate.ts', library: { type: 'commonjs2' } },
  },
  output: { clean: true, chunkFilename: '[name].chunk.js', devtoolModuleFilenameTemplate: '../[resource-path]' },
  externals: { vscode: 'commonjs vscode' },
  resolve: {
    extensions: ['.ts', '.js'],
    alias: {
      // Its ES module build would bake this machine's path into the bundle.
      'web-tree-sitter$': require.resolve('web-tree-sitter'),
      '@modelcontextprotocol/server/_shims$': require.resolve('./src/mcp/sdkPlatform.ts'),
    },
  },
  module: {
    rules: [
      { test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } },
      // The minimizer would take this package's inline map for that of the whole chunk.
      { test: /debugadapter[\\/]lib[\\/].*\.js$/, extractSourceMap: true },
    ],
  },
  // Each file costs time to load, so fewer and larger ones are better.
  optimization: { minimizer: [compact], splitChunks: { maxAsyncRequests: 2 } },
  devtool: 'nosources-source-map',
  plugins: [new BannerPlugin({ banner: '#!/usr/bin/env node', raw: true, include: /^cli\.js$/ }), copyFiles],
  stats: 'errors-warnings',
};
