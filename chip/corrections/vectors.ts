import { hexH } from '../../base/hex';
import { INTERRUPT_SOURCES, type InterruptSource } from '../vectors';
import { CORRECTED, correctedBasis, type Corrections, type Problem } from './corrections';

export const FIRST_SOURCE_VECTOR = 0x20;
export const LAST_SOURCE_VECTOR = 0xec;

const SLOTS = Array.from(
  { length: (LAST_SOURCE_VECTOR - FIRST_SOURCE_VECTOR) / 4 + 1 },
  (_, i) => FIRST_SOURCE_VECTOR + 4 * i,
);

/** A source that could not be measured, and whose slot proves to be another's, gets a free one: a new guess. */
function makeRoom(sources: readonly InterruptSource[], { vectors = {} }: Corrections): InterruptSource[] {
  const isFree = (slot: number) => sources.every(({ vector }) => vector !== slot);
  const free = [...new Set([...INTERRUPT_SOURCES.map(({ vector }) => vector), ...SLOTS])].filter(isFree);
  return sources.map((source) => {
    const isTaken = sources.some(({ vector, basis }) => vector === source.vector && basis === 'measured');
    return isTaken && !(source.name in vectors) ? { ...source, vector: free.shift()!, basis: 'unverified' } : source;
  });
}

/** In vector order, which breaks ties between requests of one level. */
export function correctedSources(corrections: Corrections): readonly InterruptSource[] {
  if (!corrections.vectors) return INTERRUPT_SOURCES;
  const sources = INTERRUPT_SOURCES.map((source) => {
    const vector = corrections.vectors?.[source.name];
    if (vector === undefined) return source;
    const basis = correctedBasis(corrections, source.name);
    return { ...source, vector, basis, cause: source.cause + (basis === 'documented' ? CORRECTED : '') };
  });
  return makeRoom(sources, corrections).sort((a, b) => a.vector - b.vector);
}

export function vectorProblems({ vectors = {}, measured }: Corrections): Problem[] {
  const corrected = correctedSources({ vectors, measured });
  return Object.entries(vectors).flatMap(([name, vector]): Problem[] => {
    const problem = (message: string): Problem[] => [[['vectors', name], message]];
    if (!corrected.some((source) => source.name === name)) return problem(`there is no interrupt source ${name}`);
    if (vector % 4 !== 0 || vector < FIRST_SOURCE_VECTOR || vector > LAST_SOURCE_VECTOR) {
      return problem(`a vector is a multiple of 4 from ${hexH(FIRST_SOURCE_VECTOR)} to ${hexH(LAST_SOURCE_VECTOR)}`);
    }
    const other = corrected.find((source) => source.vector === vector && source.name !== name);
    return other ? problem(`${other.name} has vector ${hexH(vector)} too: move it as well`) : [];
  });
}
