const UNITS = [
  [1, 's'],
  [1e-3, 'ms'],
  [1e-6, 'µs'],
  [1e-9, 'ns'],
] as const;

/** With as many digits as tell `resolution` apart: "1.25 ms". The unit is the one that suits `like`. */
export function formatTime(seconds: number, resolution = 1e-10, like = seconds): string {
  if (seconds === 0) return '0';
  const [factor, name] = UNITS.find(([threshold]) => Math.abs(like) >= threshold * 0.999999) ?? UNITS[3];
  const decimals = Math.min(Math.max(Math.ceil(Math.log10(factor / resolution) - 1e-6), 0), 10);
  return `${Number((seconds / factor).toFixed(decimals))} ${name}`;
}

/** Five digits. */
export function formatDuration(seconds: number): string {
  return formatTime(seconds, Math.abs(seconds) / 1e4);
}

/** The first of 1, 2, 5, 10, 20 and so on, in any unit, that is not less. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((times) => times * power >= least * 0.999999)!;
}
