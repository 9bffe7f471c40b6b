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
const SCALE = Number(process.env.TLCS900_SCALE ?? 1);

export default defineConfig({
  test: {
    setupFiles: ['test/support/seed.ts'],
    // Modules hold no state between machines, and loading them once saves minutes.
    isolate: false,
    experimental: { fsModuleCache: true },
    testTimeout: 60_000 * SCALE,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: [EDITOR, ...INTEGRATION] } },
      { extends: true, test: { name: 'integration', include: INTEGRATION } },
    ],
  },
});
