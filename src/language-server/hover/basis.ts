import { BASIS_MEANING, type Basis } from '../../../chip/basis';

/** Follows a fact. Empty for a documented one. */
export function basisMark(basis: Basis): string {
  if (basis === 'measured') return ' *measured*';
  return basis === 'documented' ? '' : ` *⚠&nbsp;${basis}*`;
}

/** Explains each mark that a text has. */
export function basisLegend(bases: Iterable<Basis>): string {
  return [...new Set(bases)]
    .filter((basis) => basis !== 'documented')
    .map((basis) => `${basisMark(basis).trim()}: ${BASIS_MEANING[basis]}.`)
    .join('  \n');
}
