import fc from 'fast-check';

// Random tests try the same cases in every run. `npm run test:soak` sets these two, to try others and more.
const FRESH_SEED = process.env.TLCS900_SEED;
const SCALE = Number(process.env.TLCS900_SCALE ?? 1);

/** The test's own seed, unless the run asks for another. */
export const seedOr = (usual: number) => (FRESH_SEED === undefined ? usual : Number(FRESH_SEED) + usual);
/** How many cases to try, where an ordinary run tries `usual`. */
export const scaled = (usual: number) => Math.ceil(usual * SCALE);

fc.configureGlobal({ seed: Number(FRESH_SEED ?? 1), numRuns: scaled(100) });
