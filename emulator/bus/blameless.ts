import { checkAccess, sharesOf, type SfrAccess, type SfrFinder } from '../../chip/sfr/access-checks';
import type { Sfr } from '../../chip/sfr/table';

function takesAnyValue({ fixedBits, fields }: Sfr): boolean {
  return !fixedBits && fields.every(({ reserved }) => reserved.length === 0);
}

/** The data book has nothing against the access, whatever is written if that is not known: nobody need look at it. */
export function isBlameless(access: SfrAccess, find?: SfrFinder): boolean {
  const isValueUnknown = access.use !== 'read' && access.value === undefined;
  if (isValueUnknown && !sharesOf(access, find).every(({ sfr }) => takesAnyValue(sfr))) return false;
  return checkAccess(access, find).length === 0;
}
