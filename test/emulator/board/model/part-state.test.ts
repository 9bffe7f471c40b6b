import { expect, test } from 'vitest';
import { decodeState, encodeState } from '../../../../adapter/simulation/saved-state/encoding';
import { PartState } from '../../../../emulator/board/model/part-state';

function kept<T extends object>(data: T) {
  const state = new PartState();
  state.add(data);
  state.adoptContainers();
  return { state, data };
}

test('every kind of value comes back from a file as it was', () => {
  const values = () => ({
    plain: [1.5, -0, NaN, -Infinity, 2n ** 70n, 'text', true, null, undefined],
    lookalikes: [{ $: 'Map', value: 1 }, ['same', 0], ['deleted']],
    collections: [
      new Map([[1, new Set(['a'])]]),
      Float32Array.of(0.5),
      BigInt64Array.of(-1n),
      new Uint16Array(3000).fill(7),
    ],
  });
  const file = encodeState({ saved: kept(values()).state.save() });
  const { state, data } = kept({});
  state.restore(decodeState(file).saved);
  expect(data).toStrictEqual(values());
});

test('what a part held at the start stays live, and its constants are never written', () => {
  const [ID, STATUS] = [[1, 2], [3]];
  const { state, data } = kept({ memory: new Uint8Array(2), list: [1], reply: [] as number[] });
  const { memory, list } = data;
  data.reply = ID;
  const saved = state.save();
  memory[0] = list[1] = 9;
  Object.assign(data, { reply: STATUS, list: [], extra: 1 });
  state.restore(saved);
  expect(data).toEqual({ memory: Uint8Array.of(0, 0), list: [1], reply: [1, 2] });
  expect([data.memory === memory, data.list === list, STATUS]).toEqual([true, true, [3]]);
});

test('an object that is in the state twice stays one object, and a deleted field stays deleted', () => {
  const { state, data } = kept<Record<string, unknown>>({ gone: 1 });
  delete data.gone;
  data.channels = [{ volume: 1 }];
  data.current = data.channels[0];
  const saved = state.save();
  data.gone = 2;
  state.restore(saved);
  expect([data.current === data.channels[0], 'gone' in data]).toEqual([true, false]);
});

test('a field that the part has gained since keeps its first value', () => {
  const { state, data } = kept({ added: [5], count: 0 });
  state.restore(kept({ count: 3 }).state.save());
  expect(data).toEqual({ added: [5], count: 3 });
});

test('snapshots share the unchanged pages of a large array', () => {
  const { state, data } = kept({ memory: new Uint8Array(1 << 20) });
  const pagesNow = () => [state.save()].flat(Infinity).filter((item) => item instanceof Uint8Array);
  const before = new Set(pagesNow());
  data.memory[5000] = 1;
  expect(pagesNow().filter((page) => !before.has(page))).toHaveLength(1);
});
