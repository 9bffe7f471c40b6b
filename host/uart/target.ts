export type PortTarget =
  { readonly kind: 'tcp'; readonly port: number } | { readonly kind: 'device'; readonly path: string };

export type UartTarget = PortTarget | { readonly kind: 'stdio' };

/** `tcp:PORT` never reaches further, whether it listens or connects. */
export const LOOPBACK = '127.0.0.1';
const LAST_PORT = 65535;

/** `stdio`, `tcp:PORT`, or else a serial device. Undefined for a bad port. */
export function parseUartTarget(text: string): UartTarget | undefined {
  if (text === 'stdio') return { kind: 'stdio' };
  if (!/^tcp(:|$)/i.test(text)) return text === '' ? undefined : { kind: 'device', path: text };
  const port = Number(/^tcp:(?:127\.0\.0\.1:|localhost:)?(\d+)$/i.exec(text)?.[1]);
  return port <= LAST_PORT ? { kind: 'tcp', port } : undefined;
}
