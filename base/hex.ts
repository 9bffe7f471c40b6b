/** Upper-case hex digits of an unsigned 32-bit value. */
export function hexDigits(value: number, width = 2): string {
  return (value >>> 0).toString(16).toUpperCase().padStart(width, '0');
}

/** `3A 00 FF`. */
export function hexBytes(bytes: ArrayLike<number>): string {
  return Array.from(bytes, (byte) => hexDigits(byte)).join(' ');
}

/** The data book's notation, for messages: `4EH`. */
export function hexH(value: number, width = 2): string {
  return `${hexDigits(value, width)}H`;
}

export function addressH(address: number): string {
  return hexH(address, 6);
}

/** The notation of the debug protocol: `0x4E`. */
export function hex0x(value: number, width = 2): string {
  return `0x${hexDigits(value, width)}`;
}
