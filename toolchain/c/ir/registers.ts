// A register is named by its byte offset from XWA in the register file, and a set of registers by a mask of those bytes.
import { CURRENT_BANK, registerAt } from '../../../chip/isa/registers';

export const XWA = 0;
export const XBC = 4;
export const XDE = 8;
export const XHL = 12;
export const XIX = 16;
export const XIY = 20;
export const XIZ = 24;
export const XSP = 28;

export const ARGUMENT_REGISTERS = [XWA, XBC, XDE];
/** The low and the high half of a result. */
export const RESULT_REGISTERS = [XHL, XDE];

export const maskOf = (register: number, size = 4) => ((1 << size) - 1) << register;
/** Those of the current bank, which have byte registers. */
export const BANKED = maskOf(XWA, 16);
/** What a call may change: all but XIZ and XSP. */
export const SCRATCH = maskOf(XWA, 24);

export const registerName = (register: number, size: number) => registerAt(CURRENT_BANK + register, size)!.name;
