import {
  CONFIGURATION_HEADER_BYTES,
  DESCRIPTOR,
  DEVICE_DESCRIPTOR_BYTES,
  IN,
  parseConfiguration,
  parseDevice,
  parseSetup,
  REQUEST,
  SMALLEST_PACKET,
  type Bytes,
  type InterfaceSetting,
} from '../../../peripherals/usb/standard';
import type { StateRegistry } from '../../../state/registry';

const ADDRESS = 1;
const US_ENGLISH = 0x0409;

export interface KnownEndpoint {
  readonly packetBytes: number;
  /** 0 but for an interrupt endpoint. */
  readonly intervalMs: number;
  toggle: boolean;
  /** In ticks. */
  notBefore: number;
}

interface State {
  /** How many requests of the enumeration are over. */
  step: number;
  address: number;
  device: Bytes;
  configuration: Bytes;
  product: Bytes;
  /** By address, direction bit included. */
  endpoints: Map<number, KnownEndpoint>;
}

const setupOf = (type: number, request: number, value: number, index = 0, length = 0) => [
  ...[type, request],
  ...[value, index, length].flatMap((word) => [word & 0xff, word >> 8]),
];
const getDescriptor = (type: number, length: number, index = 0) =>
  setupOf(IN, REQUEST.GET_DESCRIPTOR, (type << 8) | index, type === DESCRIPTOR.string ? US_ENGLISH : 0, length);

/** A request, and where its answer is kept. Only the product's name may be missing. */
const ENUMERATION: readonly { name: string; setup(state: State): Bytes | undefined; into?: keyof State }[] = [
  { name: 'the device descriptor', into: 'device', setup: () => getDescriptor(DESCRIPTOR.device, SMALLEST_PACKET) },
  { name: 'SET_ADDRESS', setup: () => setupOf(0, REQUEST.SET_ADDRESS, ADDRESS) },
  {
    name: 'the device descriptor',
    into: 'device',
    setup: () => getDescriptor(DESCRIPTOR.device, DEVICE_DESCRIPTOR_BYTES),
  },
  {
    name: 'the configuration descriptor',
    into: 'configuration',
    setup: () => getDescriptor(DESCRIPTOR.configuration, CONFIGURATION_HEADER_BYTES),
  },
  {
    name: 'the configuration descriptor',
    into: 'configuration',
    setup: ({ configuration }) => getDescriptor(DESCRIPTOR.configuration, parseConfiguration(configuration).totalBytes),
  },
  {
    name: "the product's name",
    into: 'product',
    setup: ({ device }) => {
      const { productString } = parseDevice(device);
      return productString ? getDescriptor(DESCRIPTOR.string, 255, productString) : undefined;
    },
  },
  {
    name: 'SET_CONFIGURATION',
    setup: ({ configuration }) => setupOf(0, REQUEST.SET_CONFIGURATION, parseConfiguration(configuration).value),
  },
];

const unknown = (): State => ({
  step: 0,
  address: 0,
  device: [],
  configuration: [],
  product: [],
  endpoints: new Map(),
});

/** What the host has learnt of the device, and the requests by which it learns it. */
export class KnownDevice {
  readonly state: State;

  constructor(name: string, registry: StateRegistry) {
    this.state = registry.keep(`${name} device`, unknown());
  }

  get product(): string | undefined {
    const { product } = this.state;
    return product.length > 2 ? new TextDecoder('utf-16le').decode(Uint8Array.from(product.slice(2))) : undefined;
  }

  forget(): void {
    Object.assign(this.state, unknown());
  }

  /** An endpoint that the descriptors lack is tried all the same, and will not answer. */
  endpoint(number: number, isIn: boolean): KnownEndpoint {
    const { endpoints, device } = this.state;
    const address = number > 0 && isIn ? number | IN : number;
    if (!endpoints.has(address)) this.add(address, number === 0 ? parseDevice(device).packetBytes : SMALLEST_PACKET);
    return endpoints.get(address)!;
  }

  /** Undefined once the device is configured. */
  nextRequest(): Bytes | undefined {
    const { state } = this;
    for (; state.step < ENUMERATION.length; state.step++) {
      const setup = ENUMERATION[state.step].setup(state);
      if (setup) return setup;
    }
    return undefined;
  }

  /** Takes the answer to `nextRequest`; undefined if it failed. Returns the request's name if that ends enumeration. */
  learn(answer: Bytes | undefined, length: number): string | undefined {
    const { name, into } = ENUMERATION[this.state.step++];
    if (into !== 'product' && answer?.length !== length) return name;
    if (into) Object.assign(this.state, { [into]: answer ?? [] });
    if (into === 'device') this.state.endpoints.delete(0);
    return undefined;
  }

  /** Keeps up with what a request that succeeded has changed in the device. */
  follow(setup: Bytes): void {
    const { kind, recipient, request, value, index } = parseSetup(setup);
    if (kind !== 'standard') return;
    const open = (wanted: (setting: InterfaceSetting) => boolean) => {
      const { settings } = parseConfiguration(this.state.configuration);
      const endpoints = settings.filter(wanted).flatMap((setting) => setting.endpoints);
      for (const { number, isIn, type, packetBytes, intervalMs } of endpoints) {
        this.add(isIn ? number | IN : number, packetBytes, type === 'interrupt' ? intervalMs : 0);
      }
    };
    if (request === REQUEST.SET_ADDRESS) this.state.address = value;
    if (request === REQUEST.SET_CONFIGURATION) open(({ alternate }) => alternate === 0);
    if (request === REQUEST.SET_INTERFACE) open(({ number, alternate }) => number === index && alternate === value);
    if (request === REQUEST.CLEAR_FEATURE && recipient === 'endpoint') {
      this.endpoint(index & 0x0f, (index & IN) !== 0).toggle = false;
    }
  }

  private add(address: number, packetBytes: number, intervalMs = 0): void {
    this.state.endpoints.set(address, {
      packetBytes: Math.max(packetBytes, 1),
      intervalMs,
      toggle: false,
      notBefore: 0,
    });
  }
}
