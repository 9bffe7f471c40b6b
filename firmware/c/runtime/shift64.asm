; long long __ashldi3(long long value, long count), and the two shifts to the right.
; A shift by A takes its low four bits, so a negated count shifts by the rest of 16.
	$MAXIMUM
	public	___ashldi3,___lshrdi3,___ashrdi3

VALUE	equ	4
COUNT	equ	12

f_code	section	code large
___ashldi3:
	ld	xhl,(xsp+VALUE)
	ld	xde,(xsp+VALUE+4)
	ld	a,(xsp+COUNT)
	bit	5,a
	jr	z,left_word
	ld	xde,xhl
	ld	xhl,0
left_word:
	bit	4,a
	jr	z,left_bits
	ld	qde,de
	ld	de,qhl
	sll	16,xhl
left_bits:
	and	a,15
	ret	z
	ld	bc,qhl		; holds the bits that cross into the high half
	sll	a,xde
	sll	a,xhl
	neg	a
	srl	a,bc
	or	de,bc
	ret

; XIY holds what comes in from the left: zeros, or copies of the sign.
___lshrdi3:
	ld	xde,(xsp+VALUE+4)
	ld	xiy,0
	jr	right
___ashrdi3:
	ld	xde,(xsp+VALUE+4)
	ld	iy,qde
	sra	15,iy
	exts	xiy
right:
	ld	xhl,(xsp+VALUE)
	ld	a,(xsp+COUNT)
	bit	5,a
	jr	z,right_word
	ld	xhl,xde
	ld	xde,xiy
right_word:
	bit	4,a
	jr	z,right_bits
	ld	hl,qhl
	ld	qhl,de
	ld	de,qde
	ld	qde,iy
right_bits:
	and	a,15
	ret	z
	ld	bc,de		; holds the bits that cross into the low half
	srl	a,xde
	srl	a,xhl
	neg	a
	sll	a,bc
	or	bc,qhl
	ld	qhl,bc
	sll	a,iy
	or	iy,qde
	ld	qde,iy
	ret
	end
