import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { runCli, startCli, temporaryFolder } from '../../support/cli';
import { needsPosix } from '../../support/needs';
import { programOf } from '../../support/rules';
import { ECHO } from '../../support/uart-echo';

function run(source: string, args: string[] = [], { input = '', files = {} } = {}) {
  const cwd = temporaryFolder({ 'main.asm': source, ...files });
  const result = runCli(['run', 'main.asm', ...args], { cwd, input });
  const json = args.includes('--json') && result.stdout ? JSON.parse(result.stdout) : undefined;
  return { ...result, json, read: (name: string) => readFileSync(path.join(cwd, name)), cwd };
}

function start(source: string, args: string[]) {
  const cwd = temporaryFolder({ 'main.asm': source });
  const child = startCli(['run', 'main.asm', ...args], { cwd });
  return { child, cwd, status: once(child, 'close').then(([code]) => code) };
}

describe('the end of a run', () => {
  it('is --until, with registers and dumps', () => {
    const source = programOf('ld xhl,11233h|ld (5000h),xhl|ld xde,-1');
    const { status, json, stderr } = run(source, '--until done --json --dump 5000h:4 --dump start:1'.split(' '));
    expect([status, stderr]).toEqual([0, '']);
    expect(json).toEqual({
      stop: 'until',
      instructions: 3,
      states: expect.any(Number),
      emulatedMs: expect.closeTo(json.states / 10_000, 9),
      wallMs: expect.any(Number),
      registers: {
        PC: 0x300e,
        SR: 0xf800,
        XWA: 0,
        XBC: 0,
        XDE: 0xffffffff,
        XHL: 0x11233,
        XIX: 0,
        XIY: 0,
        XIZ: 0,
        XSP: 0x4a000,
      },
      dumps: ['33120100', '43'],
      uart: '',
      violations: [],
    });
  });

  it('is --ms, which fails a run that had a goal', () => {
    const { status, json, stderr } = run(programOf('nop'), '--ms 2.5 --until 4000h --json --no-translate'.split(' '));
    expect([status, json.stop]).toEqual([1, 'time']);
    expect(json.emulatedMs).toBeCloseTo(2.5, 2);
    expect(stderr).toContain('error: 4000h was not reached: the time ran out at done');
  });

  it('is a final HALT, even while stdin is open', async () => {
    const { child, status } = start(programOf('halt'), ['--dump', 'start:1']);
    expect(await text(child.stdout)).toMatch(/^003000 {2}05 +\.\n$/);
    expect(await status).toBe(0);
  });

  it('is an illegal opcode, unless the firmware handles it', () => {
    const { status, json, stderr } = run(programOf('nop|db 1Fh'), ['--json']);
    expect([status, json.stop]).toEqual([1, 'violation']);
    expect(json.violations).toMatchObject([{ rule: 'illegal', pc: 0x3001 }]);
    expect(stderr).toBe('main.asm:4:1: error: Illegal opcode 1F at 003001H\n');
    const handled = run(programOf('db 1Fh|trap: halt|here: org 0FFFF08h|dd trap|org here'), ['--json', '--strict']);
    expect([handled.status, handled.json.stop]).toEqual([0, 'halt']);
  });

  it('is a broken rule only under --strict', () => {
    const source = programOf('nop|set 0,(TA0REG)|halt');
    const lenient = run(source, ['--json']);
    expect([lenient.status, lenient.json.stop]).toEqual([0, 'halt']);
    expect(lenient.json.violations).toMatchObject([
      { rule: 'no-rmw', pc: 0x3001, line: 4, instruction: 'set 0,(TA0REG)' },
    ]);
    const strict = run(source, ['--json', '--strict']);
    expect([strict.status, strict.json.stop]).toEqual([1, 'violation']);
    expect(strict.stderr).toMatch(/^main.asm:4:1: error: .*p\.\d+\) \[no-rmw] at start\+1: set 0,\(TA0REG\)\n$/);
  });

  it('is Ctrl-C, which still writes the outputs', async () => {
    needsPosix('signals');
    const { child, cwd, status } = start(programOf('ld a,(5000h)'), ['--json', '--screenshot', 'dark.png']);
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr)]);
    expect(JSON.parse(stdout)).toMatchObject({ stop: 'time', interrupted: 'SIGINT' });
    expect(stderr).toContain('the screen is dark. The LCD controller is not started');
    expect([await status, existsSync(path.join(cwd, 'dark.png'))]).toEqual([0, true]);
  });
});

it.each([
  [['--until', 'dome'], "did you mean 'done'?"],
  [['--dump', '0FFFFFFh:2'], 'runs past FFFFFFH'],
  [['--dump', '0:1000000h', '--dump', '0:1000000h', '--dump', '0:1'], 'the limit of 32 MB'],
  [['--uart', 'tcp:70000'], 'a port up to 65535'],
  [['--vcd', 'equates.inc'], 'the name of a source or project file'],
  [['--signals', 'P90'], '--signals needs --vcd'],
  [['--wav', 'a.wav', '--screenshot', 'main.asm'], 'this file is an input'],
])('refuses %j, and leaves no file behind', (args, message) => {
  const { status, stdout, stderr, cwd } = run(programOf('halt'), args);
  expect([status, stdout, readdirSync(cwd)]).toEqual([2, '', ['main.asm']]);
  expect(stderr).toContain(message);
});

it.each([
  ['\thalt', [], 'a source needs an org, such as org 3000h'],
  [programOf('halt'), ['--boot', 'reset'], 'the reset vector at FFFF00H is empty'],
])('says why %j cannot even start with %j', (source, args, hint) => {
  expect(run(source, args)).toMatchObject({ status: 1, stderr: expect.stringContaining(hint) });
});

describe('the UART', () => {
  it('loses no piped byte, and repeats exactly', () => {
    const [first, second] = [0, 1].map(() => run(ECHO, ['--json', '--strict'], { input: 'HAL'.repeat(25_000) }).json);
    expect(first.uart).toBe('IBM'.repeat(25_000));
    expect(first).toEqual({ ...second, stop: 'halt', wallMs: first.wallMs });
  });

  it('is overrun by stdin that the firmware does not read', () => {
    const deaf = programOf('ld (BR0CR),01h|ld (SC0MOD0),29h');
    const { status, json } = run(deaf, ['--json', '--strict', '--ms', '5'], { input: 'abc' });
    expect([status, json.violations[0].rule]).toEqual([1, 'uart-overrun']);
  });

  it('keeps stdin back while a banner is sent', () => {
    const send = 'send: ld (SC0BUF),a|sent: bit 7,(INTES0)|jr z,sent|ld (INTCLR),21h|ret';
    const source = programOf(`ldw (P9CR),0101h|ld (BR0CR),01h|ld (SC0MOD0),29h|ld b,5|ld a,'-'
      banner: call send|djnz b,banner|poll: bit 3,(INTES0)|jr z,poll|ld a,(SC0BUF)|call send|jr poll|${send}`);
    expect(run(source, ['--strict', '--ms', '5'], { input: 'abcdef' })).toMatchObject({
      status: 0,
      stdout: '-----abcdef',
    });
  });

  it('waits for stdin while a byte could wake the CPU', async () => {
    const { child, status } = start(ECHO, []);
    for (const [sent, answer] of ['ab', 'xy']) {
      child.stdin.write(sent);
      expect(String(await once(child.stdout, 'data'))).toBe(answer);
    }
    child.stdin.end();
    expect(await status).toBe(0);
  });

  it('serves one TCP client after another', async () => {
    const { child } = start(ECHO, ['--uart', 'tcp:0']);
    const port = Number(/listening on 127\.0\.0\.1:(\d+)/.exec(String(await once(child.stderr, 'data')))![1]);
    for (const [sent, answer] of ['ab', 'xy']) {
      const socket = connect(port, '127.0.0.1').end(sent);
      expect(String(await once(socket, 'data'))).toBe(answer);
      socket.destroy();
    }
    expect(run(ECHO, ['--uart', `tcp:${port}`])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('already in use'),
    });
  });
});

it('plays timed inputs to a sleeping program', () => {
  const inputs = [
    { ms: 900, kind: 'uart', bytes: [0xfe] },
    { ms: 5, kind: 'uart', text: 'HAL' },
  ];
  const files = { 'in.json': JSON.stringify({ version: 1, inputs }) };
  const { json } = run(ECHO, ['--json', '--inputs', 'in.json'], { files });
  expect(json).toMatchObject({ stop: 'halt', uart: 'IBM\xff', uartHex: '49424DFF' });
  expect(Math.floor(json.emulatedMs)).toBe(900);
});

it('records the picture and the sound', () => {
  const lcd = 'ld (LCDMODE0),0Ch|ld (LCDSIZE),11h|ldw (LCDHSP),99|ldw (LCDVSP),79|ld (LSAMH),0|ld (LSAMM),80h';
  // 32768 / (2 x 14 + 4) = 1024 Hz (p.592).
  const tone = 'ld (PM),06h|ld (PMFC),06h|ld (MELALMC),1|ld (MELFL),14|ld (MELFH),80h';
  const source = programOf(`ldw (8002h),001Fh|${lcd}|ld (LCDCTL0),1|${tone}`);
  const { read } = run(source, ['--ms', '250', '--screenshot', 'out/a.png', '--wav', 'a.wav']);
  const { width, height, data } = PNG.sync.read(read('out/a.png'));
  expect([width, height, ...data.subarray(0, 8)]).toEqual([64, 64, 0, 0, 0, 255, 255, 0, 0, 255]);

  const wav = read('a.wav');
  expect([wav.toString('latin1', 8, 16), wav.readUInt32LE(24), wav.readUInt32LE(40)]).toEqual([
    'WAVEfmt ',
    48_000,
    wav.length - 44,
  ]);
  const isHigh = Array.from({ length: (wav.length - 44) / 4 }, (_, i) => wav.readInt16LE(44 + 4 * i) > 0);
  expect(isHigh.length / 48_000).toBeCloseTo(0.25, 3);
  expect(isHigh.filter((high, i) => high && isHigh[i - 1] === false).length / 256).toBeCloseTo(1, 1);
});
