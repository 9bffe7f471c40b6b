import type * as link from '../toolchain/c-build/link';

declare const __webpack_require__: (id: string) => typeof link;
declare const require: { resolveWeak(request: string): string };

/**
 * Stands in for toolchain/c-build/load-link.ts in the command's bundle, so that assembly does not wait for the compiler
 * to load. A build cannot await, but webpack installs a chunk for Node before `import` returns.
 */
export function loadCLink(): typeof link {
  void import('../toolchain/c-build/link');
  return __webpack_require__(require.resolveWeak('../toolchain/c-build/link'));
}
