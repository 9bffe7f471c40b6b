import { InvalidArgumentError } from 'commander';
import { parseInteger } from '../../../base/numbers';
import { IMAGE_SPACE, isAddress } from '../../../chip/memory-map';

export function integerOption(text: string): number {
  const value = parseInteger(text);
  if (value === undefined) throw new InvalidArgumentError('Write a whole number, such as 12288, 3000h or 0x3000.');
  return value;
}

export function addressOption(text: string): number {
  const value = integerOption(text);
  if (!isAddress(value)) throw new InvalidArgumentError('The last address is FFFFFFH.');
  return value;
}

/** Above FFFFFFH it is an offset in the boot flash. */
export function imageAddressOption(text: string): number {
  const value = integerOption(text);
  if (value < 0 || value >= IMAGE_SPACE) throw new InvalidArgumentError('The largest flash has 256 MB.');
  return value;
}

/** For an option that may be given many times. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
