import { expect, test } from 'vitest';
import { firmware, idleMachine, THREE_BLOCKS } from '../../../support/system';

const EXTENDED_SELECTS = { ...THREE_BLOCKS, P8FC: 0xfb, P8FC2: 0x0c };
const destination = (machine, address, accessType) => {
  const { select, physical } = machine.peripherals.memoryController.destinationOf(address, accessType);
  return [select, physical];
};

test.each([
  ['LOCALPY', 0x8000, 'fetch', 0x400000, 'CS1', 0x000000],
  ['LOCALPY', 0x8000, 'fetch', 0x500012, 'CS1', 0x100012],
  ['LOCALRX', 0x8001, 'read', 0x200000, 'CSXA', 0x200000],
  ['LOCALWX', 0x8001, 'write', 0x200000, 'CSXA', 0x200000],
  ['LOCALRX', 0x8100, 'read', 0x200010, 'CSXB', 0x000010],
  ['LOCALRZ', 0x8081, 'read', 0x800000, 'CSZB', 0x400000],
  ['LOCALWY', 0x803f, 'write', 0x5fffff, 'CS1', 0x7ffffff],
  ['LOCALRZ', 0x8081, 'read', 0xc00000, 'CSZA', 0xc00000],
  ['LOCALRZ', 0x0081, 'read', 0x800000, 'CSZA', 0x800000],
])('%s = %i: %s at %i', (register, value, accessType, address, select, physical) => {
  const machine = idleMachine().write({ ...EXTENDED_SELECTS, [register]: value });
  expect(destination(machine, address, accessType)).toEqual([select, physical]);
});

test('each of the 24 registers banks its own window for its own purpose (p.208)', () => {
  const machine = idleMachine();
  const windows = { X: 0x200000, Y: 0x400000, Z: 0x800000 };
  const accessTypes = {
    ...{ P: 'fetch', L: 'lcd', R: 'read', W: 'write', ES: 'even DMA source', ED: 'even DMA destination' },
    ...{ OS: 'odd DMA source', OD: 'odd DMA destination' },
  };
  const all = Object.entries(accessTypes).flatMap(([letters, accessType]) =>
    Object.entries(windows).map(([window, address]) => ({ name: `LOCAL${letters}${window}`, accessType, address })),
  );
  for (const { name } of all) {
    machine.write({ [name]: 0x8004 });
    const moved = all.filter(
      ({ accessType, address }) => machine.chip.bus.external.routeOf(address, accessType).offset !== address,
    );
    expect(moved.map((other) => other.name)).toEqual([name]);
    machine.write({ [name]: 0 });
  }
});

test('the banks add up to 1024 + 128 + 2048 MB (p.204)', () => {
  const machine = idleMachine().write(EXTENDED_SELECTS);
  const megabytes = Object.entries({ X: [0x200000, 2], Y: [0x400000, 2], Z: [0x800000, 4] }).map(
    ([name, [at, size]]) => {
      const places = Array.from({ length: 1024 }, (_, bank) =>
        destination(machine.write({ [`LOCALR${name}`]: 0x8000 + bank }), at, 'read').join(),
      );
      return new Set(places).size * size;
    },
  );
  expect(megabytes).toEqual([1024, 128, 2048]);
});

test('firmware calls the same address in two banks, and copies between banks with one instruction', () => {
  const machine = firmware(
    `\tld bc,500
again:	ldw (LOCALPZ),8001h
	call 800000h
	ldw (LOCALPZ),8002h
	call 800000h
	djnz bc,again
	ldw (LOCALWY),8004h
	ld (400000h),41h
	ldw (LOCALRY),8004h
	ldw (LOCALWY),8005h
	inc 1,(400000h)
done:	jr done
	org 400000h
	inc 1,de
	ret
	org 800000h
	inc 2,hl
	ret`,
    {},
    { board: { parts: { sram: { type: 'sram', select: 'CS1', sizeKB: 16384 } } } },
  );
  machine.write(THREE_BLOCKS).runTo('done');
  expect([machine.register('DE'), machine.register('HL')]).toEqual([500, 1000]);
  expect([machine.peek(0x400000), machine.chip.bus.peek(0x400000, 'write')]).toEqual([0x41, 0x42]);
  expect(machine.chip.descriptionOf('MMU')).toContain('LOCAL-Y at 400000H, write: bank 5 (A00000H)');
});
