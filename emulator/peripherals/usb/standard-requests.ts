import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { DescriptorRam } from './descriptor-ram';
import type { Endpoint } from './endpoint';
import { FEATURE, REQUEST, type Bytes, type Configuration, type SetupPacket } from './standard';

/** The requests' bits in Standard_Request and Standard_Request_Mode. */
const BITS = new Map<number, string>([
  [REQUEST.GET_STATUS, 'G_STATUS'],
  [REQUEST.CLEAR_FEATURE, 'C_FEATURE'],
  [REQUEST.SET_FEATURE, 'S_FEATURE'],
  [REQUEST.GET_DESCRIPTOR, 'G_DESCRIPT'],
  [REQUEST.GET_CONFIGURATION, 'G_CONFIG'],
  [REQUEST.SET_CONFIGURATION, 'S_CONFIG'],
  [REQUEST.GET_INTERFACE, 'G_INTERFACE'],
  [REQUEST.SET_INTERFACE, 'S_INTERFACE'],
]);

const NO_DESCRIPTORS =
  'The USB host asked for a descriptor before the controller had read any: fill DESCRIPTOR_RAM, then write 0 to USBREADY.';

type Answer = Bytes | 'STALL';

/** The request controller: the standard requests that the hardware answers by itself (p.412-416). */
export class StandardRequests {
  readonly address: Field;
  readonly configured: Field;
  readonly mayWakeHost: Field;
  /** The alternate setting of each interface that is not at 0. */
  private readonly state: { configuration: number; alternates: Map<number, number> };

  constructor(
    private readonly chip: Chip,
    private readonly descriptors: DescriptorRam,
    private readonly endpoints: readonly Endpoint[],
  ) {
    this.address = chip.sfrs.field('ADDRESS.A');
    this.configured = chip.sfrs.field('USB_STATE.CONFIGURED');
    this.mayWakeHost = chip.sfrs.field('Current_Config.REMOTEWAKEUP');
    this.state = chip.state('USB configuration', () => ({ configuration: 0, alternates: new Map() }));
  }

  private get configuration(): Configuration | undefined {
    return this.descriptors.configurations.find(({ value }) => value === this.state.configuration);
  }

  busReset(): void {
    this.state.configuration = 0;
    this.state.alternates.clear();
  }

  /** Shows the request in its registers. Undefined leaves it to firmware. */
  answer(setup: SetupPacket): Answer | undefined {
    const { sfrs } = this.chip;
    const { kind, request } = setup;
    const bit = kind === 'standard' ? BITS.get(request) : undefined;
    const setsAddress = kind === 'standard' && request === REQUEST.SET_ADDRESS;
    const group = { standard: bit || setsAddress ? 'STANDARD' : 'ExSTANDARD', class: 'CLASS', vendor: 'VENDOR' };
    this.showNone();
    if (kind !== 'reserved') sfrs.field(`Request.${group[kind]}`).isSet = true;
    if (bit) {
      sfrs.field(`Standard_Request.${bit}`).isSet = true;
      return sfrs.field(`Standard_Request_Mode.${bit}`).isSet ? undefined : this.perform(setup);
    }
    const setsDescriptor = kind === 'standard' && request === REQUEST.SET_DESCRIPTOR;
    if (setsDescriptor && sfrs.field('Set_Descriptor_STALL.S_D_STALL').isSet) return 'STALL';
    return setsAddress ? [] : undefined;
  }

  /** The status stage is over. */
  finish({ kind, request, value }: SetupPacket): void {
    this.showNone();
    if (kind !== 'standard' || request !== REQUEST.SET_ADDRESS) return;
    this.address.value = value;
    this.chip.sfrs.field('USB_STATE.ADDRESSED').isSet = this.address.value !== 0;
    this.chip.sfrs.field('USB_STATE.DEFAULT').isSet = this.address.value === 0;
  }

  private showNone(): void {
    for (const name of ['Request', 'Standard_Request']) this.chip.sfrs.register(name).value = 0;
  }

  private perform(setup: SetupPacket): Answer {
    const { state, descriptors } = this;
    const { request, value, index } = setup;
    switch (request) {
      case REQUEST.GET_STATUS:
        return this.status(setup);
      case REQUEST.GET_DESCRIPTOR:
        if (!descriptors.wasRead) this.chip.notice(NO_DESCRIPTORS);
        return descriptors.descriptor(value >> 8, value & 0xff) ?? 'STALL';
      case REQUEST.GET_CONFIGURATION:
        return [state.configuration];
      case REQUEST.SET_CONFIGURATION:
        return this.setConfiguration(value);
      case REQUEST.GET_INTERFACE:
        return this.hasInterface(index) ? [state.alternates.get(index) ?? 0] : 'STALL';
      case REQUEST.SET_INTERFACE:
        return this.setInterface(index, value);
      default:
        return this.setFeature(setup, request === REQUEST.SET_FEATURE);
    }
  }

  private hasInterface(index: number): boolean {
    return this.configuration?.settings.some(({ number }) => number === index) ?? false;
  }

  private endpointAt(index: number): Endpoint | undefined {
    const endpoint = this.endpoints.at(index & 0x0f);
    return endpoint?.status === 'INVALID' ? undefined : endpoint;
  }

  private status({ recipient, index }: SetupPacket): Answer {
    if (recipient === 'device') {
      const { selfPowered = false } = this.configuration ?? this.descriptors.configurations.at(0) ?? {};
      return [Number(selfPowered) | (this.mayWakeHost.value << 1), 0];
    }
    if (recipient === 'interface') return [0, 0];
    const endpoint = recipient && this.endpointAt(index);
    return endpoint ? [Number(endpoint.status === 'STALL'), 0] : 'STALL';
  }

  private setFeature({ recipient, value, index }: SetupPacket, on: boolean): Answer {
    if (recipient === 'device' && value === FEATURE.remoteWakeUp) {
      this.mayWakeHost.isSet = on;
      return [];
    }
    const endpoint = recipient === 'endpoint' && value === FEATURE.endpointHalt && this.endpointAt(index);
    if (!endpoint) return 'STALL';
    const commands = on ? (['STALL'] as const) : (['STALL_CLEAR', 'SET_DATA0'] as const);
    if (endpoint.number > 0) for (const name of commands) endpoint.command(name);
    return [];
  }

  private setConfiguration(value: number): Answer {
    if (value !== 0 && !this.descriptors.configurations.some((other) => other.value === value)) return 'STALL';
    this.busReset();
    this.state.configuration = value;
    for (const endpoint of this.endpoints.slice(1)) endpoint.busReset();
    for (const { number } of this.configuration?.settings.toReversed() ?? []) this.setInterface(number, 0);
    this.chip.sfrs.field('Current_Config.CONFIG').value = value;
    this.configured.isSet = value !== 0;
    return [];
  }

  private setInterface(index: number, value: number): Answer {
    const settings = this.configuration?.settings.filter(({ number }) => number === index) ?? [];
    const chosen = settings.find(({ alternate }) => alternate === value);
    if (!chosen) return 'STALL';
    for (const { number } of settings.flatMap(({ endpoints }) => endpoints)) {
      if (number > 0) this.endpoints.at(number)?.busReset();
    }
    for (const endpoint of chosen.endpoints) this.endpoints.at(endpoint.number)?.configure(endpoint);
    this.state.alternates.set(index, value);
    this.chip.sfrs.field('Current_Config.INTERFACE').value = index;
    this.chip.sfrs.field('Current_Config.ALTERNATE').value = value;
    return [];
  }
}
