import { hexH } from '../../base/hex';
import { weakestBasis, type Basis } from '../basis';
import { SFR_END } from '../memory-map';
import { accessMask, codeOf, fieldInUse, fieldMask, fieldValue, sfrAt, type Sfr } from './table';

export interface SfrAccess {
  readonly address: number;
  /** In bytes. */
  readonly size: number;
  /** `modify` is a read-modify-write. */
  readonly use: 'read' | 'write' | 'modify';
  /** What is written, where that is known. */
  readonly value?: number;
}

export const ACCESS_RULES = [
  'no-rmw',
  'read-only',
  'write-only',
  'unnamed-sfr',
  'access-size',
  'reserved-code',
  'fixed-bits',
] as const;
export type AccessRule = (typeof ACCESS_RULES)[number];

export interface AccessViolation {
  readonly rule: AccessRule;
  readonly message: string;
  readonly page: number | undefined;
  readonly basis: Basis;
  readonly sfr?: Sfr;
}

/** The share of an access that falls in one register, in the register's own bit positions. */
export interface RegisterShare {
  readonly sfr: Sfr;
  /** The bits that the access covers. */
  readonly mask: number;
  /** The bits written; undefined where the access has no known value. */
  readonly value: number | undefined;
}

/** Finds a register by address: the table's own `sfrAt`, or that of a corrected table. */
export type SfrFinder = typeof sfrAt;

const UNNAMED_ADDRESS_PAGE = 671;
const SIZE_NAMES: Record<number, string> = { 1: 'byte', 2: 'word', 4: 'long' };

const directionOf = ({ use }: SfrAccess) => (use === 'read' ? 'read' : 'write');

/** The registers that an access touches, lowest first: a word may be half of one, or cover two neighbours. */
export function sharesOf(access: SfrAccess, find: SfrFinder = sfrAt): RegisterShare[] {
  const shares = new Map<Sfr, RegisterShare>();
  for (let i = 0; i < access.size; i++) {
    const sfr = find(access.address + i, directionOf(access));
    if (sfr === undefined) continue;
    const shift = 8 * ((access.address + i - sfr.address) & 3);
    const { mask, value = 0 } = shares.get(sfr) ?? { mask: 0 };
    const byte = access.value === undefined ? undefined : (access.value >>> (8 * i)) & 0xff;
    shares.set(sfr, {
      sfr,
      mask: (mask | (0xff << shift)) >>> 0,
      value: byte === undefined ? undefined : (value | (byte << shift)) >>> 0,
    });
  }
  return [...shares.values()];
}

function violation(rule: AccessRule, sfr: Sfr, message: string, basis = sfr.basis): AccessViolation {
  return { rule, message, page: sfr.page, basis, sfr };
}

function checkDirection({ use }: SfrAccess, sfr: Sfr): AccessViolation[] {
  if (sfr.fields.length === 0) return [];
  if (use === 'modify' && !sfr.rmw) {
    return [violation('no-rmw', sfr, `${sfr.name} does not allow read-modify-write instructions`)];
  }
  if (use !== 'read' && accessMask(sfr, 'W', 'RW') === 0)
    return [violation('read-only', sfr, `${sfr.name} is read-only`)];
  if (use !== 'write' && accessMask(sfr, 'R', 'RW') === 0) {
    return [violation('write-only', sfr, `${sfr.name} is write-only: a read does not return what was written`)];
  }
  return [];
}

function checkCodes({ sfr, mask, value }: RegisterShare): AccessViolation[] {
  if (value === undefined) return [];
  return sfr.fields.flatMap((field) => {
    const code = fieldValue(field, value);
    const written = field.access !== 'R' && (fieldMask(field) & ~mask) === 0;
    if (!written || !field.reserved.includes(code) || !fieldInUse(sfr, field, value)) return [];
    // A value with no code of its own is as sure as the codes around it.
    const basis = codeOf(field, code)?.basis ?? weakestBasis(field.basis, ...field.codes.map((other) => other.basis));
    return [violation('reserved-code', sfr, `${code} is a reserved code of ${sfr.name}.${field.name}`, basis)];
  });
}

function checkFixedBits({ sfr, mask, value }: RegisterShare): AccessViolation[] {
  if (value === undefined || sfr.fixedBits === undefined) return [];
  const wrong = (value ^ sfr.fixedBits.value) & sfr.fixedBits.mask & mask;
  if (wrong === 0) return [];
  const bit = 31 - Math.clz32(wrong);
  return [violation('fixed-bits', sfr, `Bit ${bit} of ${sfr.name} must be written as ${(~value >>> bit) & 1}`)];
}

function checkExtent(access: SfrAccess, find: SfrFinder): AccessViolation[] {
  const { address, size } = access;
  const registers = Array.from({ length: size }, (_, i) => find(address + i, directionOf(access)));
  const [first] = registers;
  if (first === undefined) {
    // Some addresses are only inferred, so the data book may name one that the table lacks.
    const message = `No register is known at ${hexH(address, 4)}, and unnamed SFR addresses must not be accessed`;
    return [{ rule: 'unnamed-sfr', message, page: UNNAMED_ADDRESS_PAGE, basis: 'inferred' }];
  }
  for (const sfr of registers) {
    if (sfr?.accessSizes === undefined || (sfr.accessSizes.includes(size) && sfr.address === address)) continue;
    const sizes = sfr.accessSizes.map((allowed) => SIZE_NAMES[allowed]).join(' or ');
    return [violation('access-size', sfr, `${sfr.name} takes ${sizes} accesses at ${hexH(sfr.address, 4)} only`)];
  }
  const gap = registers.indexOf(undefined);
  // There is no 24-bit store, so a long one is how an address register is loaded.
  const isAddressRegister = gap === 3 && address % 4 === 0;
  if (gap < 0 || isAddressRegister || first.accessSizes !== undefined) return [];
  const message = `A ${SIZE_NAMES[size]} access to ${first.name} also reaches ${hexH(address + gap, 4)}, where no register is known`;
  return [{ ...violation('access-size', first, message), page: UNNAMED_ADDRESS_PAGE }];
}

/** What the data book has against one access. Empty for an access that is fine, or outside the SFR area. */
export function checkAccess(access: SfrAccess, find: SfrFinder = sfrAt): AccessViolation[] {
  if (access.address >= SFR_END) return [];
  const perRegister = sharesOf(access, find).flatMap((share) => [
    ...checkDirection(access, share.sfr),
    ...(access.use === 'read' ? [] : [...checkCodes(share), ...checkFixedBits(share)]),
  ]);
  return [...perRegister, ...checkExtent(access, find)];
}

/** The message with its source: `... (data book p.741)`, or `... (basis: inferred; see data book p.78)`. */
export function describeViolation({
  message,
  page,
  basis,
}: Pick<AccessViolation, 'message' | 'page' | 'basis'>): string {
  if (basis === 'documented') return `${message} (data book${page === undefined ? '' : ` p.${page}`})`;
  return `${message} (basis: ${basis}${page === undefined ? '' : `; see data book p.${page}`})`;
}
