; Firmware for the TMP92CZ26A. Click left of a line number for a breakpoint, then press F5.
; Hover over an instruction or a register name to read about it.

	cpu	93C141
	maxmode	on

	org	3000h			; internal RAM

start:	ld	xsp,4A000h		; the stack grows down from the top of internal RAM
main:	calr	count
	jr	main

; Adds one to the counter. Changes XWA.
count:	ld	xwa,(counter)
	inc	1,xwa
	ld	(counter),xwa
	ret

	align	4
counter: dd	0

	end	start
