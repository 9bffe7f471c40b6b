; A jmp_buf holds the return address, XSP and XIZ, which is the only register that a call keeps.
	$maximum
	module	setjmp
	public	_setjmp,_longjmp

f_code	section	code large
_setjmp:
	ld	xix,(xsp+4)
	ld	xwa,(xsp)
	ld	(xix),xwa
	lda	xwa,xsp+4
	ld	(xix+4),xwa
	ld	(xix+8),xiz
	ld	xhl,0
	ret

_longjmp:
	ld	xix,(xsp+4)
	ld	xhl,(xsp+8)
	and	xhl,SIZE_MASK
	jr	nz,leave
	ld	xhl,1
leave:	ld	xwa,(xix)
	ld	xiz,(xix+8)
	ld	xsp,(xix+4)
; A return from the place of setjmp's argument, unlike a jump, shows a debugger that all calls made since have ended.
	ld	(xsp),xwa
	retd	-4
