; Tight loops that work the hardware at 80 MHz, for ever. A define picks one.

	org	3000h
start:	ld	(PLLCR1),81h
.lock:	bit	5,(PLLCR0)
	jr	z,.lock
	ld	(PLLCR0),40h
	ld	(PPCR),3Eh
	ld	(PTCR),7Fh
	ld	(PR),04h		; the SD card's /CS is high
	ld	(PRCR),0Eh
	ld	xix,PP
	ld	a,0

; Sends A on two bits of a port, and shifts in a third.
shift_byte macro port,data_in,data_out,clock
	ld	b,8
.bit:	rl	1,a
	stcf	data_out,(port)
	set	clock,(port)
	ldcf	data_in,(port)
	res	clock,(port)
	djnz	b,.bit
	inc	1,a
	endm

; Exchanges bytes through the SPI controller at 20 MHz, its limit.
exchange_bytes macro control
	ld	(PRFC),0Fh
	ldw	(SPIMD),6043h
	ldw	(SPICT),control
.next:	ld	(SPITD0),0FFh
.wait:	bit	0,(SPIST)
	jr	z,.wait
	ld	a,(SPIRD0)
	jr	.next
	endm

loop:
	ifdef	TOGGLE
	ld	(PP),02h
	ld	(PP),00h
	endif

	ifdef	POINTER
	chg	1,(xix)
	endif

	ifdef	BIT_BANG
	shift_byte PT,7,0,1
	endif

	ifdef	BIT_BANG_CARD
	res	2,(PR)
	shift_byte PR,0,1,3
	endif

	ifdef	SPI
	exchange_bytes 00CDh
	endif

	ifdef	SPI_CARD
	exchange_bytes 008Dh
	endif

	ifdef	WATCHDOG
	inc	1,xhl
	ld	(WDCR),4Eh
	endif

	ifdef	MASK
	di
	inc	1,xhl
	ei	0
	push	sr
	di
	inc	1,xde
	pop	sr
	endif

	ifdef	BANK
	incf
	inc	1,xhl
	decf
	inc	1,xhl
	endif

	jr	loop
