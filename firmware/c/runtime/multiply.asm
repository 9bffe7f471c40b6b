; XHL = XWA * XBC. Changes XWA and XBC, and no other register: the compiler relies on that.
	$MAXIMUM
	public	__mul32

f_code	section	code large
__mul32:
	ld	hl,qwa
	mul	xhl,bc
	ld	qwa,hl
	ld	hl,qbc
	mul	xhl,wa
	add	hl,qwa		; the two cross products, which only reach the high word
	mul	xwa,bc
	add	hl,qwa
	ld	qwa,hl
	ld	xhl,xwa
	ret
	end
