/** What chapter 9 of the USB specification fixes, for the controller and the host alike. */

export const REQUEST = {
  GET_STATUS: 0,
  CLEAR_FEATURE: 1,
  SET_FEATURE: 3,
  SET_ADDRESS: 5,
  GET_DESCRIPTOR: 6,
  SET_DESCRIPTOR: 7,
  GET_CONFIGURATION: 8,
  SET_CONFIGURATION: 9,
  GET_INTERFACE: 10,
  SET_INTERFACE: 11,
} as const;
export const DESCRIPTOR = { device: 1, configuration: 2, string: 3, interface: 4, endpoint: 5 } as const;
export const FEATURE = { endpointHalt: 0, remoteWakeUp: 1 } as const;

export const DEVICE_DESCRIPTOR_BYTES = 18;
export const CONFIGURATION_HEADER_BYTES = 9;
export const SETUP_BYTES = 8;
export const SMALLEST_PACKET = 8;
/** In an endpoint's address, and in bmRequestType. */
export const IN = 0x80;

const KINDS = ['standard', 'class', 'vendor', 'reserved'] as const;
const RECIPIENTS = ['device', 'interface', 'endpoint'] as const;
const TRANSFER_TYPES = ['control', 'isochronous', 'bulk', 'interrupt'] as const;

export type Bytes = readonly number[];

export interface Packet {
  readonly bytes: Bytes;
  /** DATA1, not DATA0. */
  readonly toggle: boolean;
}

/** Undefined is no answer at all. */
export type Refusal = 'NAK' | 'STALL' | undefined;

export const wordAt = (bytes: Bytes, offset: number): number => (bytes[offset] ?? 0) | ((bytes[offset + 1] ?? 0) << 8);

export function parseSetup(setup: Bytes) {
  const length = wordAt(setup, 6);
  return {
    kind: KINDS[(setup[0] >> 5) & 3],
    recipient: RECIPIENTS.at(setup[0] & 0x1f),
    request: setup[1],
    value: wordAt(setup, 2),
    index: wordAt(setup, 4),
    length,
    /** It has a data stage from the device. */
    reads: (setup[0] & IN) !== 0 && length > 0,
  };
}
export type SetupPacket = ReturnType<typeof parseSetup>;

export function parseDevice(bytes: Bytes) {
  return {
    packetBytes: bytes.at(7) ?? SMALLEST_PACKET,
    vendorId: wordAt(bytes, 8),
    productId: wordAt(bytes, 10),
    productString: bytes.at(15) ?? 0,
    configurations: bytes.at(17) ?? 0,
  };
}

export interface EndpointDescription {
  readonly number: number;
  readonly isIn: boolean;
  readonly type: (typeof TRANSFER_TYPES)[number];
  readonly packetBytes: number;
  readonly intervalMs: number;
}

export interface InterfaceSetting {
  readonly number: number;
  readonly alternate: number;
  readonly endpoints: EndpointDescription[];
}

/** `bytes` starts with a configuration descriptor, and may go on past its set. */
export function parseConfiguration(bytes: Bytes) {
  const totalBytes = wordAt(bytes, 2);
  const set = bytes.slice(0, totalBytes);
  const settings: InterfaceSetting[] = [];
  for (let at = 0; set[at] >= 2 && at + set[at] <= set.length; at += set[at]) {
    const [, type, first = 0, second = 0, , , intervalMs = 1] = set.slice(at, at + set[at]);
    if (type === DESCRIPTOR.interface) settings.push({ number: first, alternate: second, endpoints: [] });
    if (type !== DESCRIPTOR.endpoint) continue;
    settings.at(-1)?.endpoints.push({
      number: first & 0x0f,
      isIn: (first & IN) !== 0,
      type: TRANSFER_TYPES[second & 3],
      packetBytes: wordAt(set, at + 4),
      intervalMs,
    });
  }
  return { bytes: set, totalBytes, value: set.at(5) ?? 0, selfPowered: ((set.at(7) ?? 0) & 0x40) !== 0, settings };
}
export type Configuration = ReturnType<typeof parseConfiguration>;
