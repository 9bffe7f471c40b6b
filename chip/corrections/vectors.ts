import { hexH } from '../../base/hex';
import { INTERRUPT_SOURCES, type InterruptSource } from '../vectors';
import { CORRECTED, correctedBasis, type Corrections, type Problem } from './corrections';

export const FIRST_SOURCE_VECTOR = 0x20;
export const LAST_SOURCE_VECTOR = 0xec;

/** In vector order, which breaks ties between requests of one level. */
export function correctedSources(corrections: Corrections): InterruptSource[] {
  return INTERRUPT_SOURCES.map((source) => {
    const vector = corrections.vectors?.[source.name];
    if (vector === undefined) return source;
    const basis = correctedBasis(corrections, source.name);
    return { ...source, vector, basis, cause: source.cause + (basis === 'documented' ? CORRECTED : '') };
  }).sort((a, b) => a.vector - b.vector);
}

export function vectorProblems({ vectors = {} }: Corrections): Problem[] {
  const corrected = correctedSources({ vectors });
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
