; XHL = XWA / XBC, or the remainder. They change XWA and XBC, and no other register: the compiler relies on that.
	$MAXIMUM
	public	__udiv32,__urem32,__sdiv32,__srem32

f_code	section	code large
; Also leaves the remainder in XWA.
__udiv32:
	cp	qbc,0
	ld	hl,qwa
	extz	xhl
	jr	nz,long_divisor
	div	xhl,bc
	ld	qbc,hl
	ld	hl,wa		; the remainder so far, over the low word
	div	xhl,bc
	ld	wa,qhl
	extz	xwa
	ld	bc,qbc
	ld	qhl,bc
	ret

; The quotient has 16 bits at most. They move into WA as the dividend's move out.
long_divisor:
	push	de
	ld	e,16
next_bit:
	add	wa,wa
	adc	xhl,xhl
	cp	xhl,xbc
	jr	c,too_small
	sub	xhl,xbc
	inc	1,wa
too_small:
	djnz	e,next_bit
	pop	de
	ld	bc,wa
	ld	xwa,xhl
	ld	hl,bc
	extz	xhl
	ret

__urem32:
	cal	__udiv32
	ld	xhl,xwa
	ret

__sdiv32:
	ld	hl,qwa
	xor	hl,qbc
	cal	magnitudes
	jr	pl,__udiv32
	cal	__udiv32
	ld	xwa,xhl
	jr	negated

__srem32:
	or	xwa,xwa
	cal	magnitudes
	jr	pl,__urem32
	cal	__udiv32
negated:
	ld	xhl,0
	sub	xhl,xwa
	ret

; Of XWA and XBC. Keeps the flags.
magnitudes:
	push	f
	or	xwa,xwa
	jr	pl,first_done
	xor	xwa,-1
	inc	1,xwa
first_done:
	or	xbc,xbc
	jr	pl,second_done
	xor	xbc,-1
	inc	1,xbc
second_done:
	pop	f
	ret
	end
