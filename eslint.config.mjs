import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { builtinModules } from 'node:module';
import typescript from 'typescript-eslint';
import { noFolderCycle } from './scripts/lint/no-folder-cycle.mjs';

/** What each top-level folder may import. */
const LAYERS = {
  base: [],
  chip: ['base'],
  toolchain: ['base', 'chip'],
  emulator: ['base', 'chip'],
  protocol: ['base', 'chip'],
  host: ['base', 'chip', 'toolchain', 'emulator'],
  adapter: ['base', 'chip', 'toolchain', 'emulator', 'protocol', 'host'],
  webviews: ['base', 'chip', 'protocol'],
  src: ['base', 'chip', 'toolchain', 'emulator', 'protocol', 'host', 'adapter'],
};
const FOLDERS = Object.keys(LAYERS);
const KNOW_NODE = ['host', 'src'];
const NODE_PACKAGES = [...builtinModules, 'pngjs', 'serialport', 'usb'];
const NODE_GLOBALS = ['Buffer', 'process', 'require', 'setImmediate', 'clearImmediate', '__dirname', '__filename'];

const vscode = { regex: '^vscode$', message: 'Only src/extension imports vscode.' };
const node = { regex: `^(node:.*|${NODE_PACKAGES.join('|')})$`, message: 'Only host/ and src/ know Node.' };
const emulator = { regex: '^(\\.\\./)+emulator/', message: 'The debugger sees the machine through DebugTarget.' };

const noCallsOf = (names) => ({
  'no-restricted-syntax': [
    'error',
    {
      selector: `:matches(ImportSpecifier > .imported, MemberExpression > .property)[name=/^(${names.join('|')})$/]`,
      message: 'This call fails on Windows in some cases: use host/files/disk.ts.',
    },
  ],
});

/** A relative path names a top-level folder only if it climbs exactly to the root, so the pattern depends on depth. */
function importRules(folder, more = []) {
  const [top] = folder.split('/');
  const forbidden = FOLDERS.filter((other) => other !== top && !LAYERS[top].includes(other));
  const depths = [1, 2, 3, 4, 5, 6].map((extra) => folder.split('/').length - 1 + extra);
  return depths.map((depth, extra) => {
    const layers = {
      regex: `^(\\.\\./){${depth}}(${[...forbidden, 'test', 'bench', 'scripts'].join('|')})/`,
      message: 'Imports point one way: see docs/architecture.md.',
    };
    const patterns = [layers, ...(KNOW_NODE.includes(top) ? [] : [node]), ...more];
    return {
      files: [`${folder}/${'*/'.repeat(extra)}*.ts`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  });
}

export default defineConfig(
  { ignores: ['dist', '.cache', 'test-results', '**/*.generated.*'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  { rules: noCallsOf(['cpSync', 'rmSync']) },
  {
    files: KNOW_NODE.map((folder) => `${folder}/**/*.ts`),
    ignores: ['host/files/disk.ts'],
    rules: noCallsOf(['cpSync', 'rmSync', 'renameSync', 'mkdirSync', 'unlinkSync']),
  },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: FOLDERS.map((folder) => `${folder}/**/*.ts`),
    plugins: { layout: { rules: { 'no-folder-cycle': noFolderCycle(import.meta.dirname, FOLDERS) } } },
    rules: { 'layout/no-folder-cycle': 'error' },
  },
  FOLDERS.flatMap((folder) => importRules(folder, [vscode])),
  importRules('src/extension'),
  importRules('adapter/debug', [vscode, emulator]),
  {
    files: FOLDERS.filter((folder) => !KNOW_NODE.includes(folder)).map((folder) => `${folder}/**/*.ts`),
    rules: { 'no-restricted-globals': ['error', ...NODE_GLOBALS] },
  },
  {
    files: ['emulator/**'],
    rules: {
      'no-restricted-globals': ['error', ...NODE_GLOBALS, 'Date', 'performance', 'setTimeout', 'setInterval'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
