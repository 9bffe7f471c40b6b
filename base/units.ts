function scaled(value: number, units: readonly [factor: number, name: string][], digits: (value: number) => string) {
  const [factor, name] = units.find(([threshold]) => value >= threshold * 0.9995) ?? units[units.length - 1];
  return `${digits(value / factor)} ${name}`;
}

/** "80 MHz", "31.25 kHz". */
export function formatHz(hz: number): string {
  const units: [number, string][] = [
    [1e6, 'MHz'],
    [1e3, 'kHz'],
    [1, 'Hz'],
  ];
  return scaled(hz, units, (value) => String(Number(value.toPrecision(5))));
}

/** "1.00 ms". */
export function formatSeconds(seconds: number): string {
  const units: [number, string][] = [
    [1, 's'],
    [1e-3, 'ms'],
    [1e-6, 'µs'],
    [1e-9, 'ns'],
  ];
  return scaled(seconds, units, (value) => (value >= 999.5 ? value.toFixed(0) : value.toPrecision(3)));
}
