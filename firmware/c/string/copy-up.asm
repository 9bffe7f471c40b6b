; Copies XBC bytes from XIY to XIX, lowest first. Keeps XHL.
	$maximum
	module	copy_up
	public	__copy_up

f_code	section	code large
__copy_up:
	srl	1,xbc
	jr	nc,words
	ld	a,(xiy+)
	ld	(xix+),a
words:	or	bc,bc
	jr	z,blocks
	ldirw	(xix+),(xiy+)
blocks:	ld	wa,qbc
	or	wa,wa
	ret	z
block:	ldirw	(xix+),(xiy+)		; a count of 0 is 65,536
	djnz	wa,block
	ret
