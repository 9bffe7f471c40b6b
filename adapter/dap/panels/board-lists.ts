import type { ViewOf, WidgetGroup, WidgetView } from '../../../protocol/board';

function ofKind<Kind extends WidgetView['kind']>(kind: Kind, widgets: readonly WidgetView[]): ViewOf<Kind>[] {
  return widgets.filter((widget): widget is ViewOf<Kind> => widget.kind === kind);
}

function keypadOf({ title, widgets }: WidgetGroup) {
  const buttons = ofKind('button', widgets).filter(({ key }) => key);
  if (buttons.length === 0) return [];
  const [rows, columns] = [0, 1].map((axis) => 1 + Math.max(...buttons.map(({ key }) => key![axis])));
  const keys = Array.from({ length: rows }, () => new Array<string | null>(columns).fill(null));
  for (const { key, label } of buttons) keys[key![0]][key![1]] = label;
  return [{ name: title, keys, down: buttons.filter(({ value }) => value).map(({ label }) => label) }];
}

/** The same widgets in the lists that frames had in the first release, for clients that read those. */
export function listsByType(groups: readonly WidgetGroup[]) {
  const all = groups.flatMap(({ widgets }) => widgets);
  const channels = ofKind('slider', all).filter(({ label, unit }) => /^AN\d$/.test(label) && unit === 'V');
  return {
    leds: ofKind('light', all).map(({ label, note, colour, value }) => ({
      name: label,
      pin: note,
      colour,
      brightness: value,
    })),
    switches: ofKind('button', all)
      .filter(({ key }) => !key)
      .map(({ label, note, toggle, value }) => ({ name: label, pin: note, momentary: !toggle, on: value })),
    keypads: groups.flatMap(keypadOf),
    analogue:
      channels.length > 0 ? { referenceVolts: channels[0].max, volts: channels.map(({ value }) => value) } : undefined,
  };
}
