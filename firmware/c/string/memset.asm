	$maximum
	module	memset
	public	_memset

f_code	section	code large
_memset:
	ld	xhl,(xsp+4)
	ld	xix,xhl
	ld	xbc,(xsp+8+INT_SIZE)
	and	xbc,SIZE_MASK
	ld	a,(xsp+8)
	ld	w,a
	srl	1,xbc
	jr	nc,word
	ld	(xix+),a
word:	srl	1,xbc
	jr	nc,longs
	ld	(xix+),wa
longs:	or	xbc,xbc
	ret	z
	ld	qwa,wa
long:	ld	(xix+),xwa		; never read back, as the memory may be a device's
	sub	xbc,1
	jr	nz,long
	ret
