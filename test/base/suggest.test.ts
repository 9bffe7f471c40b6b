import { expect, test } from 'vitest';
import { nearestNames, suggestion } from '../../base/suggest';

test('near names come nearest first, and two letters that changed places are the nearest', () => {
  expect(nearestNames('coutner', ['counters', 'cootner', 'counter', 'timer'])).toEqual(['counter', 'cootner']);
});

test('a longer name may have more slips', () => {
  expect(nearestNames('x', ['y', 'X'])).toEqual(['X']);
  expect(nearestNames('ls', ['ld', 'jp'])).toEqual(['ld']);
  expect(nearestNames('recieve_byt', ['receive_byte'])).toEqual(['receive_byte']);
});

test('nothing is suggested when no other name is near', () => {
  expect(suggestion('start', ['start', 'finish'])).toBe('');
  expect(suggestion('strat', ['start', 'finish'])).toBe("; did you mean 'start'?");
});
