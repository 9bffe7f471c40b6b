import { expect, test } from 'vitest';
import { startMachine } from '../../../../adapter/simulation/launch/launch';
import { firmwareFrom } from '../../../support/rules';
import { TestSession } from '../../../support/session';

/** Its entry is not its lowest address, and there is no room below. */
const IN_RAM = `
	org	3000h
table:	dd	11223344h
start:	ld	xwa,(table)
	inc	1,xwa
done:	jr	done
	end	start`;

const IN_FLASH = `
	org	0FF0000h
start:	ld	xwa,11223344h
	inc	1,xwa
done:	jr	done
	org	0FFFF00h
	dd	start`;

test.each([
  ['uart', IN_RAM, 'BOOT'],
  ['usb', IN_RAM, 'BOOT'],
  ['uart', IN_FLASH, 'MULTI'],
  ['usb', IN_FLASH, 'MULTI'],
] as const)('after a download over %s (%#), debugging starts at the first instruction', async (boot, source, mode) => {
  const session = new TestSession(source, { boot });
  const { states } = session.machine;
  await session.runTo('start:');
  expect([session.machine.states, session.machine.chip.startMode]).toEqual([states, mode]);
  await session.runTo('done:');
  expect(session.value('XWA')).toBe(0x11223345);
  expect(await session.steps('back', 3)).toEqual([
    'inc 1,xwa',
    expect.stringMatching(/^start:/),
    expect.stringMatching(/^start:/),
  ]);
});

test('a download takes the same states every time, translated or not', () => {
  const [first, second] = [true, false].map((translate) =>
    startMachine(firmwareFrom(IN_RAM), { boot: 'uart', translate }),
  );
  expect(first.states).toBe(second.states);
});

test('what stands in the way is named', () => {
  const start = (board: object, boot) => () => startMachine(firmwareFrom(IN_RAM, { board }), { boot });
  expect(start({ crystalHz: 7e6 }, 'uart')).toThrow('did not answer');
  expect(start({ crystalHz: 8e6 }, 'usb')).toThrow('10 MHz crystal');
  expect(start({ parts: { usb: null } }, 'usb')).toThrow('"usb-host"');
});
