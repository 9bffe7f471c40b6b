// Apart from launch.ts, so that the command's help does not load the emulator.
export const BOOT_MODES = ['auto', 'reset', 'direct', 'uart', 'usb'] as const;
export type BootMode = (typeof BOOT_MODES)[number];
