import { wholeNumberSchema } from '../../../chip/corrections';

export const i2cAddressSchema = wholeNumberSchema.refine(
  (address) => address <= 0x7f,
  'expected a 7-bit address, without the R/W bit',
);
