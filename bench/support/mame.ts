import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const MAME = [...(process.env.PATH ?? '').split(delimiter), '/usr/games']
  .map((folder) => join(folder, 'mame'))
  .find((path) => existsSync(path));

export function mameVersion(mame: string): string {
  return spawnSync(mame, ['-version'], { encoding: 'utf8' }).stdout.trim();
}

/** Where the code starts: in the BIOS's own ROM, or in a cartridge. */
const ORIGINS = { bios: 0xff3000, cartridge: 0x200000 } as const;
const CARTRIDGE_BYTES = 0x200000;

/** In place of the Neo Geo Pocket's BIOS at FF0000H: switch the watchdog off, and jump to the code. */
function biosWith(code: Uint8Array, place: keyof typeof ORIGINS): Uint8Array {
  const bios = new Uint8Array(0x10000).fill(0xff);
  const origin = ORIGINS[place];
  bios.set([0x08, 0x6e, 0x00, 0x08, 0x6f, 0xb1, 0x1b, origin & 0xff, (origin >> 8) & 0xff, origin >> 16], 0x1800);
  if (place === 'bios') bios.set(code, 0x3000);
  bios.set([0x00, 0x18, 0xff, 0x00], 0xff00);
  return bios;
}

function cartridgeWith(code: Uint8Array): Uint8Array {
  const cartridge = new Uint8Array(CARTRIDGE_BYTES).fill(0xff);
  cartridge.set(code);
  return cartridge;
}

const stopScript = (finalXix: number) => `
local started = os.clock()
local registers = manager.machine.devices[":maincpu"].state
emu.register_frame_done(function()
  if registers["XIX"].value == ${finalXix} and registers["XIZ"].value == 0 then
    print("seconds " .. (os.clock() - started))
    io.stdout:flush()
    manager.machine:exit()
  end
end)`;

/** The processor time that MAME's whole `ngp` machine takes until the code has left its result in XIX. */
export function mameSeconds(
  mame: string,
  folder: string,
  code: Uint8Array,
  finalXix: number,
  place: keyof typeof ORIGINS = 'bios',
): number {
  mkdirSync(join(folder, 'ngp'), { recursive: true });
  writeFileSync(join(folder, 'ngp', 'ngp_bios.ngp'), biosWith(code, place));
  if (place === 'cartridge') writeFileSync(join(folder, 'cartridge.ngp'), cartridgeWith(code));
  const cartridge = place === 'cartridge' ? ['-cart', 'cartridge.ngp'] : [];
  writeFileSync(join(folder, 'stop.lua'), stopScript(finalXix));
  const options = '-noreadconfig -rompath . -nohttp -noplugins -nonvram_save -comm_localhost 127.0.0.1 -skip_gameinfo';
  const { stdout, stderr } = spawnSync(
    mame,
    ['ngp', ...options.split(' '), ...cartridge, '-bench', '600', '-autoboot_script', 'stop.lua'],
    {
      cwd: folder,
      encoding: 'utf8',
      env: { ...process.env, SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy' },
    },
  );
  const seconds = /seconds ([\d.]+)/.exec(stdout);
  if (!seconds) throw new Error(`MAME did not reach the result:\n${stdout}${stderr}`);
  return Number(seconds[1]);
}
