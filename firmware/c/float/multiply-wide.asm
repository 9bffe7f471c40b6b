; uint64_t __multiply_wide(uint64_t a, uint64_t b, uint64_t *low): long multiplication with digits of 16 bits.
	$maximum
	module	multiply_wide
	public	___multiply_wide

PRODUCT_SIZE	equ	16
FIRST		equ	PRODUCT_SIZE+4
SECOND		equ	FIRST+8
LOW_HALF	equ	SECOND+8

f_code	section	code large
___multiply_wide:
	lda	xsp,xsp-PRODUCT_SIZE
	ld	xix,xsp			; where this row of the product begins
	ld	xwa,0
	ld	(xix),xwa
	ld	(xix+4),xwa
	ld	b,4
row:	ld	de,(xix+FIRST)
	ld	xhl,0			; the carry
	or	de,de
	jr	z,row_end		; round numbers have many zeros
	lda	xiy,xsp+SECOND
	ld	c,4
digit:	ld	wa,(xiy+)
	mul	xwa,de
	add	xhl,xwa
	ld	wa,(xix)
	extz	xwa
	add	xhl,xwa
	ld	(xix+),hl
	ld	hl,qhl
	extz	xhl
	djnz	c,digit
	dec	8,xix
row_end:
	ld	(xix+8),hl
	inc	2,xix
	djnz	b,row
	ld	xix,(xsp+LOW_HALF)
	pop	xwa
	ld	(xix+),xwa
	pop	xwa
	ld	(xix),xwa
	pop	xhl
	pop	xde
	ret
