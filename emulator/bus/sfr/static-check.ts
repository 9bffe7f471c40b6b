import { checkAccess, sharesOf, type SfrAccess, type SfrFinder } from '../../../chip/sfr/access-checks';
import type { Sfr } from '../../../chip/sfr/table';

function takesAnyValue({ fixedBits, fields }: Sfr): boolean {
  return !fixedBits && fields.every(({ reserved }) => reserved.length === 0);
}

/** True if the access breaks no data book rule, for any value where that is unknown. It then needs no check at run time. */
export function isStaticallyValid(access: SfrAccess, find?: SfrFinder): boolean {
  const isValueUnknown = access.use !== 'read' && access.value === undefined;
  if (isValueUnknown && !sharesOf(access, find).every(({ sfr }) => takesAnyValue(sfr))) return false;
  return checkAccess(access, find).length === 0;
}
