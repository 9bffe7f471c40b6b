/** A whole number as options and configuration files write it: `12288`, `3000h`, `0x3000`, `$3000` or `0b101`. */
export function parseInteger(text: string): number | undefined {
  const match = /^(?:([\da-f]+)h|(?:0x|\$)([\da-f]+)|(\d+|0b[01]+))$/i.exec(text.trim().replaceAll('_', ''));
  if (!match) return undefined;
  const value = match[3] === undefined ? parseInt(match[1] ?? match[2], 16) : Number(match[3]);
  return Number.isSafeInteger(value) ? value : undefined;
}

/** `12,288`. */
export function grouped(count: number): string {
  // The first use of a locale costs a command some 20 ms.
  return Number.isSafeInteger(count) ? String(count).replace(/\B(?=(?:\d{3})+$)/g, ',') : count.toLocaleString('en-US');
}

/** `1 byte`, `1,024 bytes`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `FIRST-LAST` or `ADDRESS:LENGTH`, with the end exclusive. It may be empty. */
export function parseRange(
  text: string,
  valueOf: (text: string) => number | undefined = parseInteger,
): { start: number; end: number } | undefined {
  const match = /^([^-:]+)([-:])([^-:]+)$/.exec(text);
  const [start, other] = match ? [valueOf(match[1]), valueOf(match[3])] : [];
  if (start === undefined || other === undefined) return undefined;
  return { start, end: match![2] === ':' ? start + other : other + 1 };
}
