import { defineConfig } from 'vitest/config';

/** These start the built command, or a system program. All other tests need only Node. */
const INTEGRATION = [
  'test/src/cli/**/*.test.ts',
  'test/adapter/dap/**/*.test.ts',
  'test/src/language-server/{long-builds,stdio}.test.ts',
  'test/src/extension/{boot,adapter-process}.test.ts',
  'test/examples/{strict,firmware-tests,sd-card}.test.ts',
  'test/adapter/simulation/signals/recorder.test.ts',
  'test/toolchain/export/export.test.ts',
  'test/**/*.integration.test.ts',
];
const EDITOR = 'test/editor/**';
/** These need Windows, or Wine: see `npm run test:windows`. */
const WINDOWS = 'test/windows/**/*.test.ts';
const SCALE = Number(process.env.TLCS900_SCALE ?? 1);

/**
 * Vitest makes each export a getter in a hash table, which slows the emulator and the compiler by a third. No module of
 * ours assigns to an export, so once it has run they can be plain fields.
 */
const plainExports = {
  name: 'plain-exports',
  enforce: 'post',
  transform: (code, id) =>
    id.endsWith('.ts') ? { code: `${code}\n;(${flatten})(__vite_ssr_exports__);`, map: null } : undefined,
};

function flatten(exports) {
  for (const [name, value] of Object.entries(exports))
    if (value !== undefined) Object.defineProperty(exports, name, { value, writable: true });
  // V8 gives fast fields to an object that it has enumerated as a prototype.
  for (const name in Object.create(exports)) return name;
}

export default defineConfig({
  plugins: [plainExports],
  test: {
    setupFiles: ['test/support/seed.ts'],
    // Modules hold no state between machines, and loading them once saves minutes.
    isolate: false,
    experimental: { fsModuleCache: true },
    testTimeout: 60_000 * SCALE,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: [EDITOR, WINDOWS, ...INTEGRATION] },
      },
      { extends: true, test: { name: 'integration', include: INTEGRATION } },
      ...(process.platform === 'win32' ? [{ extends: true, test: { name: 'windows', include: [WINDOWS] } }] : []),
    ],
  },
});
