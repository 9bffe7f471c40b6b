import { assembleText } from './assemble';

/** A product in small: a timer tick, a table of routines, a routine in a bank, one copied to RAM, and a wait for a key. */
export const PRODUCT = `
ticks	equ	4000h
count	equ	4002h

	org	400000h
	phase	800000h
banked:	inc	1,(count)
	calr	inner
	ret
inner:	add	(count),10h
	ret
	dephase

	org	0FF0000h
reset:	ld	xsp,4A000h
	ld	(WDMOD),0
	ld	(WDCR),0B1h
	ld	(P8FC2),04h
	ld	(P8FC),0
	ldw	(ticks),0
	ld	(count),0
	call	start_timer
	lda	xix,(steps)
	ld	xix,(xix+4)
	call	(xix)
	ldw	(LOCALPZ),8001h
	ld	wa,(LOCALPZ)
	call	banked
	lda	xiy,(original)
	lda	xix,(3000h)
	ld	bc,copy_end-3000h
	ldir	(xix+),(xiy+)
	call	copy
	ld	xix,(hidden-1)*2
	srl	1,xix
	inc	1,xix
	call	(xix)
wait:	ld	a,(P9)
	and	a,40h
	jr	nz,wait
done:	halt

start_timer:
	ld	(TA01MOD),09h
	ld	(TA1REG),4
	ld	(INTETA01),20h
	ld	(TA01RUN),06h
	ei	0
	ret
first:	ld	a,1
	ret
second:	add	(count),2
	ret
tick:	incw	1,(ticks)
	reti
	db	"Version 1.0 of the product",0
hidden:	add	(count),4
	ret
steps:	dd	first,second
original:
	phase	3000h
copy:	add	(count),20h
	ld	xwa,12345678h
	ret
copy_end:
	dephase

	org	0FFFF00h
	dd	reset
	org	0FFFF5Ch
	dd	tick
`;

/** The flash that holds a source, with `packed` bytes of noise from 100000H on, and the addresses of its labels. */
export function dumpOf(source = PRODUCT, { size = 2 ** 24, packed = 0 } = {}) {
  const program = assembleText(source);
  const bytes = new Uint8Array(size).fill(0xff);
  for (let i = 0, noise = 1; i < packed; i++)
    bytes[0x100000 + i] = (noise = Math.imul(noise, 1103515245) + 12345) >>> 24;
  for (const segment of program.segments) bytes.set(segment.bytes, segment.address % size);
  const at = (name: string) => program.symbols.find((symbol) => symbol.name === name)!.value;
  return { bytes, at, hex: (name: string) => at(name).toString(16).toUpperCase().padStart(6, '0') };
}
