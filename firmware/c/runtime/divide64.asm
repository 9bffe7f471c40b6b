; long long __divdi3(long long a, long long b), and the same for the remainder and for unsigned numbers.
	$MAXIMUM
	public	___udivdi3,___umoddi3,___divdi3,___moddi3

; In a routine that an entry calls before it has pushed anything.
DIVIDEND	equ	8
DIVISOR	equ	16

f_code	section	code large
___udivdi3:
	cal	operands
	jr	divide

___umoddi3:
	cal	operands
remainder:
	cal	divide
	ld	xhl,xwa
	ld	xde,xbc
	ret

___divdi3:
	cal	operands
	ld	bc,qde
	xor	bc,qiy
	cal	magnitudes
	jr	pl,divide
	cal	divide
	jr	negate

___moddi3:
	cal	operands
	or	xde,xde
	cal	magnitudes
	jr	pl,remainder
	cal	remainder
negate:
	xor	xhl,-1
	xor	xde,-1
	add	xhl,1
	adc	xde,0
	ret

operands:
	ld	xhl,(xsp+DIVIDEND)
	ld	xde,(xsp+DIVIDEND+4)
	ld	xix,(xsp+DIVISOR)
	ld	xiy,(xsp+DIVISOR+4)
	ret

; Of XDE:XHL and XIY:XIX. Keeps the flags.
magnitudes:
	push	f
	or	xde,xde
	call	mi,negate
	or	xiy,xiy
	jr	pl,positive
	xor	xix,-1
	xor	xiy,-1
	add	xix,1
	adc	xiy,0
positive:
	pop	f
	ret

; XDE:XHL = XDE:XHL / XIY:XIX, with the remainder in XBC:XWA.
divide:
	ld	xwa,0
	ld	xbc,0
	or	xiy,xiy
	jr	nz,long_divisor
	cp	qix,0
	jr	nz,long_divisor
	ld	wa,qde		; a word at a time, each under the remainder so far
	div	xwa,ix
	ld	qde,wa
	ld	wa,de
	div	xwa,ix
	ld	de,wa
	ld	wa,qhl
	div	xwa,ix
	ld	qhl,wa
	ld	wa,hl
	div	xwa,ix
	ld	hl,wa
	srl	16,xwa
	ret

long_divisor:
	push	iz
	ld	iz,64
next_bit:
	add	xhl,xhl
	adc	xde,xde
	adc	xwa,xwa
	adc	xbc,xbc
	cp	xbc,xiy
	jr	nz,compared
	cp	xwa,xix
compared:
	jr	c,too_small
	sub	xwa,xix
	sbc	xbc,xiy
	inc	1,xhl
too_small:
	djnz	iz,next_bit
	pop	iz
	ret
	end
