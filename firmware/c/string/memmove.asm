	$maximum
	module	memmove
	public	_memmove
	extern	__copy_up

f_code	section	code large
_memmove:
	ld	xix,(xsp+4)
	ld	xiy,(xsp+8)
	ld	xbc,(xsp+12)
	and	xbc,SIZE_MASK
	ld	xhl,xix
	cp	xix,xiy
	j	ule,__copy_up
	add	xix,xbc
	add	xiy,xbc
	srl	1,xbc
	jr	nc,words
	push	(-xiy)
	pop	(-xix)
words:	dec	2,xix
	dec	2,xiy
	or	bc,bc
	jr	z,blocks
	lddrw	(xix-),(xiy-)
blocks:	ld	wa,qbc
	or	wa,wa
	ret	z
block:	lddrw	(xix-),(xiy-)
	djnz	wa,block
	ret
