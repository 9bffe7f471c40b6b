; Polls SPI at 80 MHz for ever, and counts the bytes in XHL. With IDLE it only counts. RATE is SPIMD's CLKSEL.

	org	3000h
start:	ld	(PLLCR1),81h
.lock:	bit	5,(PLLCR0)
	jr	z,.lock
	ld	(PLLCR0),40h
	ld	(PRCR),0Eh
	ld	(PRFC),0Fh
	ldw	(SPIMD),6040h|RATE
	ldw	(SPICT),008Dh
	ld	xhl,0
.next:	inc	1,xhl
	ifndef	IDLE
	ld	(SPITD0),0
.wait:	bit	0,(SPIST)
	jr	z,.wait
	ld	a,(SPIRD0)
	endif
	jr	.next
