import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, unlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import webpack from 'webpack';

const root = import.meta.dirname;
const PACKAGE_FOLDER = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;
/** iconv-lite's Chinese and Korean tables, which every start would otherwise have to read. */
const UNUSED_ENCODINGS = { resourceRegExp: /tables\/(cp9|gb|big5)/, contextRegExp: /iconv-lite/ };

/** Two builds writing to the cache at once damage it, so only the first does; the others just read it. */
function claimCache() {
  const lock = join(root, '.cache/webpack.pid');
  try {
    process.kill(Number(readFileSync(lock, 'utf8')), 0);
    return false;
  } catch {
    mkdirSync(join(root, '.cache'), { recursive: true });
    writeFileSync(lock, String(process.pid));
    process.on('exit', () => existsSync(lock) && unlinkSync(lock));
    return true;
  }
}

const ownsCache = claimCache();

/** Writes NAME.licenses.txt, with the licence of each package that went into a bundle. */
const collectLicenses = (name) => (compiler) =>
  compiler.hooks.thisCompilation.tap('licenses', (compilation) =>
    compilation.hooks.finishModules.tap('licenses', (modules) => {
      const folders = [...modules].flatMap(({ resource = '' }) => PACKAGE_FOLDER.exec(resource)?.[0] ?? []);
      const notices = [...new Set(folders)].sort().flatMap((folder) =>
        readdirSync(folder)
          .filter((file) => /^licen[cs]e/i.test(file))
          .map((file) => `${folder.split(/node_modules[\\/]/).at(-1)}\n\n${readFileSync(join(folder, file), 'utf8')}`),
      );
      compilation.emitAsset(`${name}.licenses.txt`, new webpack.sources.RawSource(notices.join('\n\n----\n\n')));
    }),
  );

function bundle(name, { debug, plugins = [], ...settings }) {
  return {
    name,
    context: root,
    // Production mode joins modules into one scope, which the emulator's speed needs.
    // Nothing is minified: builds stay quick and stack traces readable.
    mode: 'production',
    devtool: debug ? 'source-map' : false,
    optimization: { minimize: false, moduleIds: 'named', chunkIds: 'named', mangleExports: false },
    resolve: { extensions: ['.ts', '.js', '.json'] },
    module: {
      rules: [
        { test: /\.ttf$/, type: 'asset/inline' },
        { test: /\.(asm|d\.ts)$/, type: 'asset/resource', generator: { filename: '[name][ext]' } },
        {
          test: /(?<!\.d)\.ts$/,
          loader: 'ts-loader',
          options: {
            transpileOnly: true,
            onlyCompileBundledFiles: true,
            // Comments are text that every start has to read.
            compilerOptions: {
              removeComments: true,
              sourceMap: debug,
              noEmit: false,
              incremental: false,
              tsBuildInfoFile: null,
            },
          },
        },
      ],
    },
    cache: {
      type: 'filesystem',
      name: debug ? `${name}-debug` : name,
      readonly: !ownsCache,
      cacheDirectory: join(root, '.cache/webpack'),
      buildDependencies: { config: [import.meta.filename], typescript: [join(root, 'tsconfig.json')] },
    },
    plugins: [collectLicenses(name), new webpack.IgnorePlugin(UNUSED_ENCODINGS), ...plugins],
    performance: false,
    // The cache warns that the inlined font is a big string.
    infrastructureLogging: { level: 'error' },
    stats: 'minimal',
    ...settings,
  };
}

const makeExecutable = (file) => (compiler) =>
  compiler.hooks.afterEmit.tap('executable', () => {
    if (existsSync(file)) chmodSync(file, 0o755);
  });

function webviewEntries() {
  const names = readdirSync(join(root, 'webviews')).filter((name) =>
    existsSync(join(root, 'webviews', name, 'main.ts')),
  );
  return Object.fromEntries(names.map((name) => [name, `./webviews/${name}/main.ts`]));
}

/** `--env out=FOLDER` builds somewhere other than dist/; `--env clean` drops what earlier builds left; `--env debug` adds source maps. */
export default ({ out = 'dist', clean = false, debug = false }) => {
  const path = resolve(root, out);
  return [
    bundle('cli', {
      debug,
      target: 'node20',
      entry: './src/cli/main.ts',
      // With hashed names, a command that is running still finds its own chunks after a rebuild.
      output: {
        path,
        filename: 'cli.js',
        chunkFilename: 'chunks/[contenthash].js',
        clean: clean && { keep: (file) => !file.startsWith('chunks') },
      },
      externals: { serialport: 'commonjs serialport', usb: 'commonjs usb' },
      plugins: [
        new webpack.NormalModuleReplacementPlugin(/c-build[\\/]load-link$/, join(root, 'host/load-c-link.ts')),
        new webpack.BannerPlugin({ banner: '#!/usr/bin/env node', raw: true, test: /^cli\.js$/ }),
        makeExecutable(join(path, 'cli.js')),
      ],
    }),
    bundle('extension', {
      debug,
      target: 'node20',
      entry: './src/extension/main.ts',
      output: { path, filename: 'extension.js', library: { type: 'commonjs2' }, asyncChunks: false },
      externals: { vscode: 'commonjs vscode', serialport: 'commonjs serialport', usb: 'commonjs usb' },
    }),
    // A page is given its script and style sheets whole, and may fetch nothing.
    bundle('webviews', {
      debug,
      target: ['web', 'es2022'],
      entry: { codicon: '@vscode/codicons/dist/codicon.css', ...webviewEntries() },
      experiments: { css: true },
      output: {
        path: join(path, 'webviews'),
        filename: '[name].js',
        cssFilename: '[name].css',
        publicPath: '',
        asyncChunks: false,
        clean,
      },
    }),
  ];
};
