import '@vscode-elements/elements/dist/vscode-checkbox/index.js';
import '@vscode-elements/elements/dist/vscode-single-select/index.js';
import '@vscode-elements/elements/dist/vscode-textfield/index.js';
import { html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { live } from 'lit/directives/live.js';
import { CRYSTALS_HZ, ROM_BAUDS } from '../../chip/boot';
import { MONITOR_BAUDS, type BootFrame, type BootMessage, type BootSettings, type Choice } from '../../protocol/boot';
import { icon, toolButton } from '../common/widgets';

type Target = BootSettings['target'];

const DETECTED = 'port ';
const FASTEST_BAUD = { baud: 38400, crystalHz: 10e6 };

const HINTS: Record<Target, string> = {
  'emulator-uart': 'Debugging goes on once the program starts.',
  'emulator-usb': 'Debugging goes on once the program starts.',
  port: 'Set AM0 and AM1 high and reset the board first.',
  device: 'Set AM0 and AM1 high and reset the board first.',
  usb: 'Set AM0 and AM1 high and reset the board first.',
  tcp: 'On 127.0.0.1, as "tlcs900 run --boot uart --uart tcp:PORT" listens.',
};

function targetsOf({ ports, settings: { target, port } }: BootFrame): Choice[] {
  const isGone = target === 'port' && !ports.some(({ value }) => value === port);
  const detected = isGone ? [...ports, { value: port, label: `${port} (not found)` }] : ports;
  return [
    { value: 'emulator-uart', label: 'Emulator, over the UART' },
    { value: 'emulator-usb', label: 'Emulator, over USB' },
    ...detected.map(({ value, label }) => ({ value: DETECTED + value, label })),
    { value: 'usb', label: 'Board on USB' },
    { value: 'device', label: 'Another serial device' },
    { value: 'tcp', label: 'TCP port' },
  ];
}

const valueOf = (event: Event) => (event.target as HTMLInputElement).value;

export function form(frame: BootFrame, ask: (message: BootMessage) => unknown): TemplateResult {
  const { settings, link, portProblems } = frame;
  const { target, baud, crystalHz } = settings;
  const disabled = frame.run?.state === 'busy';
  const isEmulated = target.startsWith('emulator');
  const change = (changes: Partial<BootSettings>) => ask({ kind: 'change', settings: changes });
  const field = (label: string, control: TemplateResult) =>
    html`<span class="caption" aria-hidden="true">${label}</span><span class="control">${control}</span>`;
  // The element takes an empty value for none, so each has a mark before it.
  const select = (
    label: string,
    all: readonly Choice[],
    chosen: string,
    choose: (value: string) => unknown,
    isOff = false,
  ) =>
    html`<vscode-single-select
      label=${label}
      data-field=${label}
      ?disabled=${disabled || isOff}
      .options=${guard([JSON.stringify(all)], () => all.map((one) => ({ ...one, value: `=${one.value}` })))}
      .value=${live(`=${chosen}`)}
      @change=${(event: Event) => choose(valueOf(event).slice(1))}
    ></vscode-single-select>`;
  const text = (label: string, value: string, placeholder: string, take: (value: string) => unknown) =>
    field(
      label,
      html`<vscode-textfield
        label=${label}
        data-field=${label}
        placeholder=${placeholder}
        ?disabled=${disabled}
        .value=${value}
        @change=${(event: Event) => take(valueOf(event))}
      ></vscode-textfield>`,
    );
  const note = (message: string, isWarning = false) =>
    html`<p class="note muted">${isWarning ? icon('warning') : nothing}<span>${message}</span></p>`;

  const chooseTarget = (value: string) =>
    change(
      value.startsWith(DETECTED) ? { target: 'port', port: value.slice(DETECTED.length) } : { target: value as Target },
    );
  const bauds = ROM_BAUDS.map((rate) => ({ value: String(rate), label: `${rate} bps` }));
  const crystals = [0, ...CRYSTALS_HZ].map((hz) => ({
    value: String(hz),
    label: hz ? `${hz / 1e6} MHz` : isEmulated ? "The project's" : 'Detect',
  }));
  const terminals = [0, ...MONITOR_BAUDS].map((rate) => ({
    value: String(rate),
    label: rate ? `Open at ${rate} bps after a download` : 'Leave it closed',
  }));
  const chooseTerminal = (rate: string) => change({ monitorBaud: Number(rate) as BootSettings['monitorBaud'] });
  const isTooFast =
    link === 'uart' && baud === FASTEST_BAUD.baud && crystalHz !== 0 && crystalHz !== FASTEST_BAUD.crystalHz;

  return html`<div class="form">
    ${field(
      'Program',
      html`${select('Program', frame.programs, settings.program, (program) => change({ program }))}
      ${toolButton('folder-opened', 'Browse...', () => ask({ kind: 'browse' }), { disabled })}`,
    )}
    ${frame.address === undefined ? nothing : text('Address', frame.address, 'Where it starts, such as 3000H', (text) => ask({ kind: 'address', text }))}
    ${field(
      'Target',
      html`${select('Target', targetsOf(frame), target === 'port' ? DETECTED + settings.port : target, chooseTarget)}
      ${toolButton('refresh', 'Look for Ports Again', () => ask({ kind: 'refresh' }), { disabled })}`,
    )}
    ${target === 'device' ? text('Device', settings.device, '/dev/ttyUSB0 or COM3', (device) => change({ device })) : nothing}
    ${target === 'tcp' ? text('Port', frame.tcpPort, '1 to 65535', (text) => ask({ kind: 'tcpPort', text })) : nothing}
    ${note(HINTS[target])}
    ${isEmulated || target === 'tcp' ? nothing : portProblems.map((problem) => note(problem, true))}
    ${field(
      'Baud',
      select('Baud', bauds, String(baud), (rate) => change({ baud: Number(rate) }), link === 'usb'),
    )}
    ${field(
      'Crystal',
      select(
        'Crystal',
        crystals,
        String(crystalHz),
        (hz) => change({ crystalHz: Number(hz) }),
        link === 'usb' && !isEmulated,
      ),
    )}
    ${isTooFast ? note('38400 bps needs a 10 MHz crystal.', true) : nothing}
    ${isEmulated || link === 'usb' ? nothing : field('Terminal', select('Terminal', terminals, String(settings.monitorBaud), chooseTerminal))}
    ${
      isEmulated
        ? nothing
        : html`<vscode-checkbox
            class="note"
            label="Use the loader for RAM too"
            title="It checks and retries each block, and avoids the boot ROM's doubtful limits"
            ?disabled=${disabled}
            .checked=${settings.loader}
            @change=${() => change({ loader: !settings.loader })}
          ></vscode-checkbox>`
    }
  </div>`;
}
