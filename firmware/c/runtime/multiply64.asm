; long long __muldi3(long long a, long long b)
	$MAXIMUM
	public	___muldi3
	extern	large __mul32

FIRST	equ	4
SECOND	equ	12

f_code	section	code large
___muldi3:
	ld	xwa,(xsp+FIRST)
	ld	xbc,(xsp+SECOND+4)
	call	__mul32
	ld	xde,xhl
	ld	xwa,(xsp+FIRST+4)
	ld	xbc,(xsp+SECOND)
	call	__mul32
	add	xde,xhl

	; The low halves give 64 bits, from four products of words.
	ld	wa,(xsp+FIRST+2)
	mul	xwa,(xsp+SECOND+2)
	add	xde,xwa
	ld	hl,(xsp+FIRST)
	mul	xhl,(xsp+SECOND)
	ld	wa,(xsp+FIRST)
	mul	xwa,(xsp+SECOND+2)
	cal	add_middle
	ld	wa,(xsp+FIRST+2)
	mul	xwa,(xsp+SECOND)
add_middle:
	ld	bc,qwa
	extz	xbc
	sll	16,xwa
	add	xhl,xwa
	adc	xde,xbc
	ret
	end
