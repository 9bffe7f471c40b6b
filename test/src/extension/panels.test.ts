import { expect, test } from 'vitest';
import { pageMessageSchema } from '../../../protocol/channel';
import { pageHtml } from '../../../src/extension/panels/html';
import { TerminalText } from '../../../src/extension/panels/terminal-text';

function shown(...pieces: string[]) {
  const text = new TerminalText();
  return pieces.map((piece) => text.convert(piece)).join('');
}

test('the terminal gets colours and line ends, but no command strings, however they are cut up', () => {
  expect(shown('\x1b', '[31mred\n')).toBe('\x1b[31mred\r\n');
  expect(shown('\x1b]0;title\x07')).toBe('␛]0;title\x07');
  expect(shown('\x1b', '\r', ']0;title')).toBe('\r␛]0;title');
  expect(shown('\x9d0;title')).toBe('\ufffd0;title');
});

test('a page runs only its own script, under a nonce that is new each time', () => {
  const [first, second] = [0, 1].map(() => pageHtml('lcd', () => Buffer.from('</script><b>')));
  const [, nonce] = /<script nonce="([^"]{20,})"/.exec(first)!;
  expect(first).toContain(`content="default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}';`);
  expect(first).not.toContain('<b>');
  expect(first).not.toContain('unsafe');
  expect(second).not.toContain(nonce);
});

test.each([
  { type: 'command', name: 'workbench.action.terminal.new' },
  { type: 'save', name: '../lcd.png', base64: '' },
  { type: 'save', name: 'lcd.png', base64: 'not base64' },
  { type: 'ask', id: 'one', message: {} },
  null,
])('the host drops %j', (message) => {
  expect(pageMessageSchema.safeParse(message).success).toBe(false);
});
