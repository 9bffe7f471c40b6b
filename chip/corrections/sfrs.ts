import { hexH } from '../../base/hex';
import { SFR_END } from '../memory-map';
import { SETTING_TYPES } from '../sfr/settings';
import { codeOf, fieldMask, fieldNamed, sfrNamed, SFRS, type Sfr, type SfrCode, type SfrField } from '../sfr/table';
import { CORRECTED, type Corrections, type NewCode, type Problem } from './corrections';

/** The emulator stores the second of two registers that share an address below this. */
const FIRST_SFR = 4;

function fieldAt(path: string): SfrField | undefined {
  const [register, field = ''] = path.split('.');
  const sfr = sfrNamed(register);
  return sfr && fieldNamed(sfr, field);
}

function entryFor<T>(field: SfrField, byPath: Record<string, T> = {}): T | undefined {
  return Object.entries(byPath).find(([path]) => fieldAt(path) === field)?.[1];
}

function codeMeaning({ codes }: SfrField, text: string): SfrCode | undefined {
  return codes.find(({ meaning }) => meaning === text) ?? codes.find(({ formerly }) => formerly?.includes(text));
}

/** For each corrected code of a field, the code that has its meaning in our table. */
export function codeCorrections(field: SfrField, { codes }: Corrections): Map<number, number> {
  return new Map(
    Object.entries(entryFor(field, codes) ?? {}).flatMap(([code, meaning]) => {
      const original = typeof meaning === 'string' ? codeMeaning(field, meaning) : undefined;
      return original ? [[Number(code), original.value] as const] : [];
    }),
  );
}

/** The codes to which a project gives a meaning that the table lacks. */
export function newCodes(field: SfrField, { codes }: Corrections): SfrCode[] {
  return Object.entries(entryFor(field, codes) ?? {}).flatMap(([code, given]) =>
    typeof given === 'string'
      ? []
      : { value: Number(code), meaning: given.meaning + CORRECTED, setting: given.setting, basis: field.basis },
  );
}

function correctedField(field: SfrField, corrections: Corrections): SfrField {
  const originals = codeCorrections(field, corrections);
  const added = newCodes(field, corrections);
  const moved = [...originals].map(([value, original]) => ({
    value,
    setting: codeOf(field, original)!.setting,
    meaning: codeOf(field, original)!.meaning + CORRECTED,
    basis: field.basis,
  }));
  const isNew = (value: number) => added.some((code) => code.value === value);
  const kept = field.codes.filter(({ value }) => !originals.has(value) && !isNew(value));
  const values = new Set([...field.reserved, ...originals.keys()]);
  const shift = entryFor(field, corrections.fields);
  return {
    ...field,
    ...(shift !== undefined && { shift, doc: field.doc + CORRECTED }),
    codes: [...kept, ...moved, ...added].sort((a, b) => a.value - b.value),
    reserved: [...values].filter((value) => field.reserved.includes(originals.get(value) ?? value) && !isNew(value)),
  };
}

/** Carries the bits of each field from one layout of a register to another, for a read, a write or, with '', both. */
export function bitMover(from: Sfr, to: Sfr, direction: 'R' | 'W' | ''): ((value: number) => number) | undefined {
  const moves = from.fields
    .map((field, index) => [field, to.fields[index]])
    .filter(([source, target]) => source.shift !== target.shift && source.access.includes(direction));
  if (moves.length === 0) return undefined;
  const touched = moves.flat().reduce((mask, field) => mask | fieldMask(field), 0);
  return (value) =>
    moves.reduce(
      (moved, [source, target]) => moved | (((value & fieldMask(source)) >>> source.shift) << target.shift),
      value & ~touched,
    ) >>> 0;
}

function correctedSfr(sfr: Sfr, corrections: Corrections): Sfr {
  const address = Object.entries(corrections.addresses ?? {}).find(([name]) => sfrNamed(name) === sfr)?.[1];
  const fields = sfr.fields.map((field) => correctedField(field, corrections));
  const corrected = { ...sfr, fields, ...(address !== undefined && { address, title: sfr.title + CORRECTED }) };
  const move = bitMover(sfr, corrected, '');
  if (!move) return corrected;
  const { reset, fixedBits } = sfr;
  const taken = fields.reduce((mask, field) => mask | fieldMask(field), 0);
  return {
    ...corrected,
    reset: reset === undefined ? undefined : move(reset),
    fixedBits: fixedBits && { mask: fixedBits.mask & ~taken, value: fixedBits.value & ~taken },
  };
}

/** The registers that a project corrects, by the table's own. */
export function correctedSfrs(corrections: Corrections): Map<Sfr, Sfr> {
  const paths = Object.keys({ ...corrections.codes, ...corrections.fields, ...corrections.addresses });
  const sfrs = paths.flatMap((path) => sfrNamed(path.split('.')[0]) ?? []);
  return new Map(sfrs.map((sfr) => [sfr, correctedSfr(sfr, corrections)]));
}

function newCodeProblem(path: string, { settingType, codes }: SfrField, { setting }: NewCode): string | undefined {
  if (!settingType) return setting === undefined ? undefined : `the codes of ${path} take no setting`;
  if (setting === undefined || SETTING_TYPES[settingType](setting)) return undefined;
  const example = JSON.stringify(codes.find((code) => code.setting !== undefined)?.setting);
  return `the codes of ${path} select ${settingType}, with a setting such as ${example}`;
}

function codeProblem(path: string, codes: Record<string, string | NewCode>): string | undefined {
  const field = fieldAt(path);
  if (!field) return `there is no field ${path}; write REGISTER.FIELD`;
  const meanings = [...new Set(field.codes.map(({ meaning }) => meaning))];
  for (const [code, meaning] of Object.entries(codes)) {
    if (!/^\d+$/.test(code) || Number(code) >= 2 ** field.width) return `${path} has no code ${code}`;
    if (typeof meaning !== 'string') {
      const problem = newCodeProblem(path, field, meaning);
      if (problem) return problem;
    } else if (!codeMeaning(field, meaning)) {
      return `${path} cannot mean "${meaning}"; it has: "${meanings.join('", "')}". A new code is { "meaning": ... }`;
    }
  }
  return undefined;
}

function addressProblem(name: string, corrected: Map<Sfr, Sfr>): string | undefined {
  const original = sfrNamed(name);
  if (!original) return `there is no register ${name}`;
  const { address, size } = corrected.get(original)!;
  if (address < FIRST_SFR || address + size > SFR_END)
    return `an SFR lies from ${hexH(FIRST_SFR, 4)} to ${hexH(SFR_END - 1)}`;
  const other = SFRS.find((sfr) => {
    const now = corrected.get(sfr) ?? sfr;
    const staysTwin = sfr.address === original.address && now.address === address;
    return !staysTwin && now.address < address + size && address < now.address + now.size;
  });
  return other && `${other.name} is at ${hexH((corrected.get(other) ?? other).address, 4)}: move it as well`;
}

function positionProblem(path: string, corrected: Map<Sfr, Sfr>): string | undefined {
  const original = fieldAt(path);
  if (!original) return `there is no field ${path}; write REGISTER.FIELD`;
  const { name, size, fields } = corrected.get(sfrNamed(path.split('.')[0])!)!;
  const field = fields[sfrNamed(name)!.fields.indexOf(original)];
  if (field.shift + field.width > 8 * size) return `${name} has only ${8 * size} bits`;
  const sharesAccess = ({ access }: SfrField) => access.includes(field.access) || field.access.includes(access);
  const other = fields.find((one) => one !== field && sharesAccess(one) && (fieldMask(one) & fieldMask(field)) !== 0);
  return other && `${name}.${other.name} has some of these bits too: move it as well`;
}

export function sfrProblems(corrections: Corrections): Problem[] {
  const { codes = {}, addresses = {}, fields = {} } = corrections;
  const corrected = correctedSfrs({ addresses, fields });
  const found: [string[], string | undefined][] = [];
  for (const path of Object.keys(codes)) found.push([['codes', path], codeProblem(path, codes[path])]);
  for (const name of Object.keys(addresses)) found.push([['addresses', name], addressProblem(name, corrected)]);
  for (const path of Object.keys(fields)) found.push([['fields', path], positionProblem(path, corrected)]);
  return found.filter((problem): problem is Problem => problem[1] !== undefined);
}
