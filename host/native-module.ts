import { errorText, InputError } from '../base/diagnostics';

/** `serialport` and `usb` have native code, so they load only when asked for, and all else works without them. */
export async function loadNative<T>(name: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const [reason] = errorText(error).split('\n');
    const platform = `${process.platform}-${process.arch}`;
    throw new InputError(`the "${name}" module is missing, or cannot be loaded on ${platform}: ${reason}`);
  }
}
